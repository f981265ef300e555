require("ecolsp.indent").set_up("josh")
