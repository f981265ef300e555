require("ecolsp.indent").set_up("ecomod")
