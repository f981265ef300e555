-- The words after :EcoRun.

local notify = require("ecolsp.notify")

local M = {}

local USAGE = ":EcoRun [simulation] [seed=N] [replicates=N]"
local LEAST = { seed = 0, replicates = 1 }
-- Neovim's JSON encoder keeps 14 digits.
local MOST_DIGITS = 14
local COMPLETION_MS = 2000

---@param words string[]
---@return ecolsp.RunOptions? options
---@return string? complaint
local function parse(words)
  local options = {}
  for _, word in ipairs(words) do
    local name, value = word:match("^(.-)=(.*)$")
    if LEAST[name] then
      local number = value:match("^%d+$") and #value <= MOST_DIGITS and tonumber(value)
      if not number or number < LEAST[name] then
        return nil, ("%s needs a whole number from %d, not `%s`"):format(name, LEAST[name], value)
      end
      options[name] = number
    elseif word:match("^[%a_\128-\255][%w_\128-\255]*$") and not options.simulation then
      options.simulation = word
    else
      return nil, ("`%s` does not fit %s"):format(word, USAGE)
    end
  end
  return options
end

---@param words string[]
function M.run(words)
  local options, complaint = parse(words)
  if options then
    require("ecolsp").run(options)
  else
    notify.warn(complaint)
  end
end

local function simulations(buffer)
  local client = require("ecolsp.server").client(buffer)
  local request =
    { command = "ecolsp.entries", arguments = { { uri = vim.uri_from_bufnr(buffer) } } }
  local reply = client
    and client:request_sync("workspace/executeCommand", request, COMPLETION_MS, buffer)
  return vim
    .iter(reply and reply.result or {})
    :map(function(entry)
      return entry.simulation
    end)
    :totable()
end

---@param typed string
---@return string[]
function M.complete(typed)
  local buffer = require("ecolsp.panel").model_of(vim.api.nvim_get_current_buf())
  return vim.tbl_filter(function(word)
    return vim.startswith(word, typed)
  end, vim.list_extend(simulations(buffer), { "seed=", "replicates=" }))
end

return M
