"""Model files: text models, and cost function networks in toulbar2's wcsp and cfn formats."""
