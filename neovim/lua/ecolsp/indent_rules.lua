-- What indent.lua knows of each language. It follows `ecolsp format`.

--- Lists hold patterns for a line without its comments and its indent.
---@class ecolsp.IndentRules
---@field comment string the pattern that opens a comment
---@field comment_end? string
---@field top string[] lines that are inside nothing, so reading can start there
---@field opens? string[] lines that open a block without a bracket
---@field closes? string[]
---@field labels? string[] lines under which the rest of a block goes one level deeper
---@field ends_label? string[]
---@field arms? string[] lines that go one level deeper than their neighbours
---@field conditions? string[]
---@field leads string[] lines whose value or body begins on the next
---@field wraps fun(code: string, previous: string): boolean whether a line goes on from the last
---@field keys string those that indent a line as they are typed

local NAME = "[%w_\128-\255]+"
local STANZAS = { "simulation", "patch", "organism", "agent", "disturbance", "management", "unit" }
local CONNECTIVES = { "from", "to", "of", "and", "or", "xor", "else", "within", "through" }

local function wraps_handler(code, previous)
  if previous:find("[-+*/^|=<>,]$") then
    return not code:find("^{")
  elseif code:find("^else%s*{") or code:find("^else%s+if%s*%(.*{") then
    return false
  end
  return code:find("^[-+*/^|=<>~]") ~= nil
    or code:find("^if%s+[^%s(]") ~= nil
    or vim.list_contains(CONNECTIVES, code:match("^(%a+)%s") or code)
end

local function wraps_statement(code, previous)
  return previous:find("[^;{}:]$") ~= nil and not code:find("^{")
end

---@type table<string, ecolsp.IndentRules>
return {
  josh = {
    comment = "#",
    top = vim.tbl_map(function(kind)
      return "^%a+%s+" .. kind .. "%s+" .. NAME .. "$"
    end, STANZAS),
    opens = { "^start%s+%a", "^update%s+%a", "^replace%s+%a" },
    closes = { "^end%s+%a", "^end$" },
    arms = { "^:" },
    conditions = { "^:?if%s*%(", "^[:}]?%s*elif%s*%(" },
    leads = { "[^=!<>~]=$" },
    wraps = wraps_handler,
    keys = "0],0<:>,0+,0-,0<*>,0/,0|,0=end ,0=" .. table.concat(CONNECTIVES, " ,0=") .. " ",
  },
  ecomod = {
    comment = "//",
    top = { "^System%s", "^void%s+[mM]ain" },
    labels = { "^" .. NAME .. "%s*:", '^""%s*:' },
    ends_label = vim.tbl_map(function(type)
      return "^" .. type .. "%s+" .. NAME .. "%s*%("
    end, { "int", "float", "string", "bool", "void", "%u[%w_]*" }),
    leads = { "%)$", "else$" },
    wraps = wraps_statement,
    keys = "<:>,(",
  },
  tbsl = {
    comment = "/%*",
    comment_end = "%*/",
    top = { "^Init%s", "^Func%s", "^Relation%s" },
    leads = { "%)$", "then$", "Else$" },
    wraps = wraps_statement,
    keys = "0=Else",
  },
}
