"""Text in, facts out: parsers, checkers and editor features for Josh, EcoMod and TBSL."""
