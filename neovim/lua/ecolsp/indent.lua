-- Indents by reading lines, so it needs no parser and works on text that is half typed.

local M = {}

local function starts_with_any(code, patterns)
  return vim.iter(patterns):any(function(pattern)
    return code:find("^" .. pattern) ~= nil
  end)
end

local NAME = "[%w_\128-\255]+"

---@class ecolsp.IndentRules
---@field comment string the pattern that opens a comment
---@field comment_end? string
---@field top string[] lines that are inside nothing, so reading can start there
---@field opens? string[] lines that open a block without a bracket
---@field closes? string[]
---@field labels? string[] lines under which the rest of a block goes one level deeper
---@field ends_label? string[]
---@field keys string those that indent the line as they are typed
---@field continues fun(code: string, previous: string): boolean

local function unfinished_statement(code, previous)
  return previous ~= "" and not previous:find("[;{}:]$") and not code:find("^{")
end

local JOSH_CONNECTIVES = { "from", "to", "of", "and", "or", "xor", "else", "within", "through" }

local function unfinished_handler(code, previous)
  if previous:find("[-+*/^|=<>,]$") then
    return not code:find("^{")
  elseif code:find("^else%s*{") or code:find("^else%s+if%s*%(.*{") then
    return false
  end
  local word = code:match("^(%a+)%s") or code:match("^%a+$")
  return code:find("^[-+*/^|=<>:~]") ~= nil
    or code:find("^if%s+[^%s(]") ~= nil
    or vim.list_contains(JOSH_CONNECTIVES, word)
end

---@type table<string, ecolsp.IndentRules>
local RULES = {
  josh = {
    comment = "#",
    top = vim.tbl_map(function(kind)
      return "%a+%s+" .. kind .. "%s+[%w_]+$"
    end, { "simulation", "patch", "organism", "agent", "disturbance", "management", "unit" }),
    opens = { "start%s+%a", "update%s+%a", "replace%s+%a" },
    closes = { "end%s+%a", "end$" },
    keys = "0],0<:>,0+,0-,0<*>,0/,0|,0=end ,0=" .. table.concat(JOSH_CONNECTIVES, " ,0=") .. " ",
    continues = unfinished_handler,
  },
  ecomod = {
    comment = "//",
    top = { "System%s" },
    labels = { NAME .. "%s*:", '""%s*:' },
    ends_label = { "Action%s", NAME .. "%s+" .. NAME .. "%s*%(.-%)%s*%f[{%z]" },
    keys = "<:>,(",
    continues = unfinished_statement,
  },
  tbsl = {
    comment = "/%*",
    comment_end = "%*/",
    top = {},
    keys = "0=Else",
    continues = unfinished_statement,
  },
}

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

--- Follows one line, opening and closing `blocks`.
---@param blocks ecolsp.Block[]
local function follow(blocks, code, indent, rules)
  local block = blocks[#blocks]
  if block and starts_with_any(code, rules.labels or {}) then
    block.labelled = true
  elseif block and starts_with_any(code, rules.ends_label or {}) then
    block.labelled = false
  end
  if starts_with_any(code, rules.opens or {}) and not code:find("%send%s+%a+$") then
    table.insert(blocks, { indent = indent, opener = "word" })
  elseif starts_with_any(code, rules.closes or {}) then
    repeat
      block = table.remove(blocks)
    until not block or block.opener == "word"
  end
  for bracket in code:gmatch("[][(){}]") do
    if bracket:find("[[({]") then
      table.insert(blocks, { indent = indent, opener = bracket })
    elseif #blocks > 0 and blocks[#blocks].opener ~= "word" then
      indent = table.remove(blocks).indent
    end
  end
end

local function first_line_to_read(row, rules)
  while #rules.top > 0 and row > 1 and not starts_with_any(vim.fn.getline(row), rules.top) do
    row = row - 1
  end
  return #rules.top > 0 and row or 1
end

--- The 'indentexpr'.
---@param row integer
---@param language string
---@return integer
function M.indent(row, language)
  local rules = RULES[language]
  local blocks, previous, in_comment = {}, "", false
  for at = first_line_to_read(math.max(row - 1, 1), rules), row - 1 do
    local code
    code, in_comment = code_of(vim.fn.getline(at), rules, in_comment)
    if code ~= "" then
      follow(blocks, code, vim.fn.indent(at), rules)
      previous = code
    end
  end
  if in_comment then
    return -1
  end

  local code = code_of(vim.fn.getline(row), rules, false)
  local block, step = blocks[#blocks], vim.fn.shiftwidth()
  if block and (code:find("^[])}]") or starts_with_any(code, rules.closes or {})) then
    return block.indent
  end
  local indent = block and block.indent + step or 0
  if block and (block.opener == "(" or block.opener == "[") then
    return indent
  elseif
    starts_with_any(code, rules.labels or {}) or starts_with_any(code, rules.ends_label or {})
  then
    return indent
  end
  return indent
    + (block and block.labelled and step or 0)
    + (rules.continues(code, previous) and step or 0)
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
