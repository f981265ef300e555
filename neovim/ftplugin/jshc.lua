require("ecolsp.buffer").set_up({ commentstring = "# %s", comments = ":#" })
