require("ecolsp.indent").set_up("tbsl")
