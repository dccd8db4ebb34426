"""Text in a code page that it does not state."""

import pytest

from tests.sheets.plans import notes_of, read

CENTRAL, WESTERN = "cp1250 iso8859_2 cp852", "cp1252 cp850 mac_roman"
NAMES = {
    "Wykopy/Ściany nośne/Więźba dachowa/Odbiór końcowy/Podłogi": CENTRAL,
    "Výkop základů/Zdění/Střecha/Vnitřní omítky/Dokončovací práce": CENTRAL,
    "Výkopové práce/Základová doska/Inštalácie/Maľovanie/Dlažba": CENTRAL,
    "Földmunka/Alapozás/Tetőfedés/Belső festés/Fűtés": CENTRAL,
    "Săpături/Fundaţie/Zidărie/Acoperiş/Învelitoare": CENTRAL,
    "Iskop/Krovište/Žbukanje/Čišćenje/Građevinska dozvola": CENTRAL,
    "Kazı/Kalıp işleri/Çatı/İç sıva/Döşeme": "cp1254",
    "Žemės darbai/Pamatų įrengimas/Mūras/Šildymas": "cp1257",
    "Béton/Maçonnerie/Fenêtres/Plâtre/Réception": WESTERN,
    "Excavación/Albañilería/Cerámica/Jardín": WESTERN,
    "Gerüst/Wände/Straße/Öltank": WESTERN,
    "Fundação/Demolição/Elétrica/Portões": WESTERN,
    "Grävning/Målning/Dörrar": WESTERN,
    "Støbning/Vægge/Blåt tag": WESTERN,
    "Котлован/Фундамент/Стены/Кровля/Отделка": "cp1251 cp866 koi8_r iso8859_5",
    "КОТЛОВАН/СТЕНЫ/КРОВЛЯ": "cp1251 cp866",
    "Εκσκαφή/Θεμέλια/Τοιχοποιία/Στέγη": "cp1253",
    "חפירה/יסודות/קירות/גג": "cp1255",
    "الحفر/الأساسات/الجدران/السقف": "cp1256",
    "基礎工事/屋根の工事/内装仕上げ/引き渡し": "cp932",
    "기초 공사/지붕 공사/내부 마감/준공 검사": "euc_kr",
    "场地平整/基础施工/主体结构/竣工验收": "gbk",
}


@pytest.mark.parametrize("names, encoding", [(names, each) for names, pages in NAMES.items() for each in pages.split()])
def test_names_keep_their_letters(names, encoding):
    text = "Task;Days;Cost\r\n" + "".join(f"{name};2;10\r\n" for name in names.split("/"))
    assert "/".join(task.name for task in read(text.encode(encoding)).tasks) == names


@pytest.mark.parametrize(
    "cost, encoding, sign",
    [("£10", "cp1252", "£"), ("10\xa0€", "cp1252", "€"), ("10 zł", "cp1250", "zł"), ("10 zł", "cp852", "zł")],
)
def test_a_currency_is_all_that_tells(cost, encoding, sign):
    assert read(f"Task;Days;Cost\nA;2;{cost}".encode(encoding)).currency == sign


def test_the_first_accent_may_come_late_and_the_code_page_is_named():
    rows = "".join(f"Task number {number};2;10\n" for number in range(2000))
    project = read(f"Task;Days;Cost\n{rows}Ściany nośne;1;1".encode("cp1250"))
    assert project.tasks[-1].name == "Ściany nośne"
    assert "Windows-1250" in notes_of(project)


def test_a_stray_byte_in_utf8():
    project = read("Task;Days;Cost\nBéton armé;2;10\nFenêtres à l'étage;2;10 ".encode() + b"\x80")
    assert (project.tasks[0].name, project.currency) == ("Béton armé", "€")
