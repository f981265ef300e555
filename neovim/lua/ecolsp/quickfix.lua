-- A run's faults, in a quickfix list of their own.

local M = {}

local TITLE = "EcoRun"
local TYPES = { "E", "W", "I", "N" }
local MOST_HEIGHT = 6

local function item(fault, encoding)
  local found =
    vim.lsp.util.locations_to_items({ { uri = fault.uri, range = fault.range } }, encoding)[1]
  found.text = ("%s [%s]"):format(fault.message:gsub("%s*\n%s*", " "), fault.code)
  found.type = TYPES[fault.severity] or "E"
  return found
end

--- Lists the faults. With none, clears those of the last run and leaves any other list alone.
---@param faults table[] the `diagnostics` of `ecolsp.run`
---@param encoding string
function M.show(faults, encoding)
  local ours = vim.fn.getqflist({ title = true }).title == TITLE
  if #faults == 0 and not ours then
    return
  end
  local items = vim.tbl_map(function(fault)
    return item(fault, encoding)
  end, faults)
  vim.fn.setqflist({}, ours and "r" or " ", { title = TITLE, items = items })

  -- The command-line window allows no other window to be entered.
  if vim.fn.getcmdwintype() == "" then
    vim.api.nvim_win_call(0, function()
      vim.cmd(#items > 0 and "botright copen " .. math.min(#items + 1, MOST_HEIGHT) or "cclose")
    end)
  end
end

return M
