"""The script that runs MPXJ: `mpxj_process.py mspdi|xer SOURCE TARGET`. The last line of its errors is the cause."""

import sys

NO_JAVA = 3
UNREADABLE = 4


def main(form: str, source: str, target: str) -> int:
    import jpype
    import mpxj  # noqa: F401  (it puts MPXJ on Java's class path)

    try:
        jpype.startJVM("-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
    except Exception as error:  # JPype's kinds of error differ by platform and by cause
        print(str(error).split(". ")[0], file=sys.stderr)
        return NO_JAVA
    try:
        if form == "xer":
            projects = jpype.JClass("org.mpxj.primavera.PrimaveraPMFileReader")().readAll(source)
            writer = jpype.JClass("org.mpxj.primavera.PrimaveraXERFileWriter")()
            writer.setCharset(jpype.JClass("java.nio.charset.StandardCharsets").UTF_8)
            writer.write(projects, target)
        else:
            reader = jpype.JClass("org.mpxj.mpp.MPPReader")()
            reader.setReadPresentationData(False)
            jpype.JClass("org.mpxj.mspdi.MSPDIWriter")().write(reader.read(source), target)
    except jpype.JException as error:
        print(" ".join(str((error.getCause() or error).getMessage()).split()), file=sys.stderr)
        return UNREADABLE
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
