-- The public functions. Nothing needs setting up.

local M = {}

---@class ecolsp.RunOptions
---@field simulation? string
---@field seed? integer
---@field replicates? integer

--- Runs the model in the current buffer, saved or not.
---@param options? ecolsp.RunOptions
function M.run(options)
  require("ecolsp.run").start(vim.api.nvim_get_current_buf(), options or {})
end

function M.stop()
  require("ecolsp.run").stop()
end

--- The progress of the run, for a status line. Empty if nothing runs.
---@return string
function M.status()
  return require("ecolsp.run").status()
end

--- Plugin managers call this when given `opts`.
---@param options? { cmd?: string[] }
function M.setup(options)
  if options and options.cmd then
    vim.lsp.config("ecolsp", { cmd = options.cmd })
  end
end

return M
