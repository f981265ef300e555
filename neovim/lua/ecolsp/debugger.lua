-- Tells nvim-dap, if it is installed, how to debug a model.

local M = {}

function M.register()
  local found, dap = pcall(require, "dap")
  if not found then
    return
  end
  local command = vim.lsp.config.ecolsp.cmd
  local program = type(command) == "table" and command[1] or require("ecolsp.server").executable()
  dap.adapters.ecolsp = dap.adapters.ecolsp
    or { type = "executable", command = program, args = { "debug" } }
  for _, filetype in ipairs({ "josh", "ecomod", "tbsl" }) do
    dap.configurations[filetype] = dap.configurations[filetype]
      or { { type = "ecolsp", request = "launch", name = "Debug this model", program = "${file}" } }
  end
end

return M
