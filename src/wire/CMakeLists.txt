ringcrawl_module(wire USES base polite result scope PACKAGES libzmq)
