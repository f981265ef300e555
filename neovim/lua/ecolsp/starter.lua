-- Begins a new file with the server's starter model. Nothing is written until the user saves.

local notify = require("ecolsp.notify")

local M = {}

local function is_empty(buffer)
  return vim.deep_equal(vim.api.nvim_buf_get_lines(buffer, 0, 2, false), { "" })
end

---@param path string
function M.open(path)
  local language = vim.filetype.match({ filename = path })
  if not vim.list_contains({ "josh", "ecomod", "tbsl" }, language) then
    return notify.warn("the name must end in .josh, .ecomod or .tbsl")
  elseif vim.uv.fs_stat(path) then
    return notify.warn(path .. " exists already.")
  end
  vim.cmd("hide edit " .. vim.fn.fnameescape(path))
  local buffer = vim.api.nvim_get_current_buf()
  require("ecolsp.server").ask(buffer, "ecolsp.template", { language = language }, function(text)
    if vim.api.nvim_buf_is_loaded(buffer) and is_empty(buffer) then
      vim.api.nvim_buf_set_lines(
        buffer,
        0,
        -1,
        true,
        vim.split(text, "\r?\n", { trimempty = true })
      )
    end
  end)
end

return M
