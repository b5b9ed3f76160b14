ringcrawl_module(simulate USES base ring url report)
