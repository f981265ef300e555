-- :EcoWhy, which shows where one value of a run came from.

local Panel = require("ecolsp.panel")
local notify = require("ecolsp.notify")
local server = require("ecolsp.server")

local M = {}

local USAGE = ":EcoWhy NAME [step=N] [cell=COLUMN,ROW] [agent=ID] [depth=N] [seed=N]"
local NUMBERS = { "step", "agent", "depth", "seed", "replicate" }

---@param words string[]
---@return table? question
local function parse(words)
  local question = { name = words[1] }
  for word in vim.iter(words):skip(1) do
    local column, row = word:match("^cell=(%d+),(%d+)$")
    local name, number = word:match("^(%a+)=(%-?%d+)$")
    if column then
      question.column, question.row = tonumber(column), tonumber(row)
    elseif vim.list_contains(NUMBERS, name) then
      question[name] = tonumber(number)
    else
      return nil
    end
  end
  return question
end

local function add(node, indent, lines, locations)
  local line = { { indent .. node.name, "Identifier" } }
  if node.text ~= node.name then
    table.insert(line, { " = " .. node.text })
  end
  local notes = vim.list_extend({ node.step and ("step %d"):format(node.step) }, node.notes)
  for _, condition in ipairs(node.conditions) do
    table.insert(notes, ("%s is %s"):format(condition.text, condition.holds))
  end
  table.insert(line, { "  " .. table.concat(notes, "; "), "Comment" })
  table.insert(lines, line)
  if node.path then
    local start = { line = node.line - 1, character = 0 }
    locations[#lines] =
      { uri = vim.uri_from_fname(node.path), range = { start = start, ["end"] = start } }
  end
  for _, input in ipairs(node.inputs) do
    add(input, indent .. "  ", lines, locations)
  end
end

--- Without a seed, it asks about the buffer's latest run.
---@param words string[]
function M.ask(words)
  local question = parse(words)
  if not question then
    return notify.warn("write " .. USAGE)
  end
  local buffer = Panel.model_of(vim.api.nvim_get_current_buf())
  local uri = vim.uri_from_bufnr(buffer)
  question = vim.tbl_extend("keep", question, require("ecolsp.run").latest(uri), { uri = uri })
  server.ask(buffer, "ecolsp.why", question, function(answer, client)
    if not answer.ok then
      return notify.warn(answer.message)
    end
    local lines, locations = {}, {}
    for _, remark in ipairs(answer.tree.remarks) do
      table.insert(lines, { { remark, "Comment" } })
    end
    add(answer.tree, "", lines, locations)
    Panel.open("why", buffer):show_links(lines, locations, client.offset_encoding)
  end)
end

return M
