-- Indents by reading lines, so it needs no parser and works on text that is half typed.

local M = {}

local RULES = require("ecolsp.indent_rules")

local function matches(code, patterns)
  return vim.iter(patterns or {}):any(function(pattern)
    return code:find(pattern) ~= nil
  end)
end

--- A line without its comments, the insides of its strings, or the white space round it.
---@return string code
---@return boolean in_comment at the end of the line
local function code_of(line, rules, in_comment)
  local code, rest = "", line:gsub("“", '"'):gsub("”", '"')
  while true do
    if in_comment then
      local _, last = rest:find(rules.comment_end or "$")
      if not last then
        return vim.trim(code), true
      end
      rest, in_comment = rest:sub(last + 1), false
    end
    local comment, comment_last = rest:find(rules.comment)
    local quote = rest:find('"', 1, true)
    if quote and (not comment or quote < comment) then
      code = code .. rest:sub(1, quote) .. '"'
      rest = rest:sub(quote + 1):gsub('\\[\\"]', ""):match('"(.*)') or ""
    elseif comment then
      code, rest, in_comment = code .. rest:sub(1, comment - 1), rest:sub(comment_last + 1), true
    else
      return vim.trim(code .. rest), false
    end
  end
end

---@class ecolsp.Block
---@field indent integer of the line where its statement begins
---@field opener string
---@field labelled? boolean
---@field condition? boolean its lines go two levels in, to stand apart from the body

--- Follows one line, opening and closing `blocks`.
---@param blocks ecolsp.Block[]
---@return integer indent of the line, or of the one whose bracket it closes
local function follow(blocks, code, indent, rules)
  local block = blocks[#blocks]
  if block and matches(code, rules.labels) then
    block.labelled = true
  elseif block and matches(code, rules.ends_label) then
    block.labelled = false
  end
  if matches(code, rules.opens) and not code:find("%send%s+%a+$") then
    table.insert(blocks, { indent = indent, opener = "word" })
  elseif matches(code, rules.closes) then
    repeat
      block = table.remove(blocks)
    until not block or block.opener == "word"
  end
  local condition = matches(code, rules.conditions)
  for bracket in code:gmatch("[][(){}]") do
    if bracket:find("[[({]") then
      table.insert(blocks, { indent = indent, opener = bracket, condition = condition })
    elseif #blocks > 0 and blocks[#blocks].opener ~= "word" then
      indent = table.remove(blocks).indent
    end
  end
  return indent
end

local function first_line_to_read(row, rules)
  while row > 1 and not matches(vim.fn.getline(row), rules.top) do
    row = row - 1
  end
  return row
end

--- What the lines above `row` leave open. Nil inside a comment.
local function read_above(row, rules)
  -- `anchor` is the indent that a wrapped line hangs from.
  local above, in_comment = { blocks = {}, previous = "", anchor = 0 }, false
  for at = first_line_to_read(math.max(row - 1, 1), rules), row - 1 do
    local code
    code, in_comment = code_of(vim.fn.getline(at), rules, in_comment)
    if code ~= "" then
      local indent = follow(above.blocks, code, vim.fn.indent(at), rules)
      if matches(above.previous, rules.leads) or not rules.wraps(code, above.previous) then
        above.anchor = indent
      end
      above.previous = code
    end
  end
  return not in_comment and above or nil
end

--- The 'indentexpr'.
---@param row integer
---@param language string
---@return integer
function M.indent(row, language)
  local rules = RULES[language]
  local above = read_above(row, rules)
  if not above then
    return -1
  end

  local code = code_of(vim.fn.getline(row), rules, false)
  local block, step = above.blocks[#above.blocks], vim.fn.shiftwidth()
  if block and (code:find("^[])}]") or matches(code, rules.closes)) then
    return block.indent
  end
  local inside = block and block.indent + step or 0
  if block and (block.opener == "(" or block.opener == "[") then
    return inside + (block.condition and step or 0)
  elseif matches(code, rules.labels) or matches(code, rules.ends_label) then
    return inside
  elseif rules.wraps(code, above.previous) then
    return above.anchor + step
  end
  return inside + ((block and block.labelled or matches(code, rules.arms)) and step or 0)
end

---@param language string
function M.set_up(language)
  if vim.b.did_indent or vim.fn.has("nvim-0.11") == 0 then
    return
  end
  vim.b.did_indent = 1
  vim.bo.indentexpr = "v:lua.require'ecolsp.indent'.indent(v:lnum, '" .. language .. "')"
  vim.bo.indentkeys = "o,O,!^F,0{,0},0)," .. RULES[language].keys
  vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
end

return M
