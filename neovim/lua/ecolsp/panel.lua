-- A read-only split under the model, for a run's output or a diagram.

local api = vim.api

local HEIGHT = 12
-- A program that prints for ever must not fill the editor's memory.
local MOST_LINES = 10000
local LONGEST_LINE_BYTES = 4000

local namespace = api.nvim_create_namespace("ecolsp.panel")

--- A line, as pieces of text with their highlight groups.
---@alias ecolsp.Line { [1]: string, [2]: string? }[]

---@class ecolsp.Panel
---@field buffer integer
local Panel = {}
Panel.__index = Panel

---@type table<string, integer>
local buffers = {}

local function buffer_named(name)
  local buffer = buffers[name]
  if buffer and api.nvim_buf_is_loaded(buffer) then
    return buffer
  elseif buffer and api.nvim_buf_is_valid(buffer) then
    api.nvim_buf_delete(buffer, { force = true })
  end
  buffer = api.nvim_create_buf(false, true)
  buffers[name] = buffer
  api.nvim_buf_set_name(buffer, "ecolsp://" .. name)
  vim.bo[buffer].undolevels = -1
  vim.bo[buffer].modeline = false
  vim.bo[buffer].filetype = "ecolsp-" .. name
  vim.keymap.set("n", "q", "<Cmd>quit<CR>", { buffer = buffer, desc = "Close" })
  return buffer
end

-- The panels share one window, which leaves the model its room.
local function show(buffer)
  local window = vim.iter(api.nvim_tabpage_list_wins(0)):find(function(candidate)
    return vim.b[api.nvim_win_get_buf(candidate)].ecolsp_model ~= nil
  end)
  if window then
    api.nvim_win_set_buf(window, buffer)
  else
    local height = math.max(2, math.min(HEIGHT, math.floor(vim.o.lines / 3)))
    window = api.nvim_open_win(buffer, false, { split = "below", win = -1, height = height })
  end
  api.nvim_win_call(window, function()
    vim.cmd(
      "setlocal nonumber norelativenumber nospell nolist linebreak signcolumn=no winfixheight"
    )
  end)
end

--- Shows the panel of this name, emptied. The cursor stays where it is.
---@param name string
---@param model integer the buffer that it is about
---@return ecolsp.Panel
function Panel.open(name, model)
  local self = setmetatable({ buffer = buffer_named(name) }, Panel)
  vim.b[self.buffer].ecolsp_model = model
  api.nvim_buf_clear_namespace(self.buffer, namespace, 0, -1)
  self:replace(0, -1, {})
  show(self.buffer)
  return self
end

--- The model that a panel is about, so that commands work from there too. Else the buffer itself.
---@param buffer integer
---@return integer
function Panel.model_of(buffer)
  local model = vim.b[buffer].ecolsp_model
  return model and api.nvim_buf_is_loaded(model) and model or buffer
end

--- The user may delete the buffer at any time.
function Panel:exists()
  return api.nvim_buf_is_loaded(self.buffer)
end

---@return integer?
function Panel:window()
  local window = vim.fn.bufwinid(self.buffer)
  return window ~= -1 and window or nil
end

function Panel:width()
  local window = self:window()
  return window and api.nvim_win_get_width(window) or vim.o.columns
end

---@private
function Panel:replace(first, last, lines)
  vim.bo[self.buffer].modifiable = true
  api.nvim_buf_set_lines(self.buffer, first, last, false, lines)
  vim.bo[self.buffer].modifiable = false
end

---@param text string
function Panel:set_title(text)
  -- Unescaped, a model's text could name an expression for the bar to evaluate.
  local plain = text:gsub("%c", " "):gsub("%%", "%%%%")
  for _, window in ipairs(vim.fn.win_findbuf(self.buffer)) do
    vim.wo[window][0].winbar = plain
  end
end

--- Adds text as a terminal would, and follows it unless the user has moved up.
---@param text string
function Panel:write(text)
  if not self:exists() then
    return
  end
  local window = self:window()
  local following = window and vim.fn.line(".", window) == vim.fn.line("$", window)
  local unfinished = api.nvim_buf_get_lines(self.buffer, -2, -1, true)[1]
  local joint = #unfinished > LONGEST_LINE_BYTES and "\n" or ""
  self:replace(
    -2,
    -1,
    vim.split((unfinished .. joint .. text):gsub("\r\n", "\n"), "\n", { plain = true })
  )

  local excess = api.nvim_buf_line_count(self.buffer) - MOST_LINES
  if excess > 0 then
    self:replace(0, excess + 1, { "(earlier lines are left out)" })
  end
  if following then
    api.nvim_win_set_cursor(window, { api.nvim_buf_line_count(self.buffer), 0 })
  end
end

--- Adds lines after a blank one, and scrolls so that as many as fit are seen, from the first.
---@param lines ecolsp.Line[]
function Panel:append(lines)
  if not self:exists() or #lines == 0 then
    return
  end
  local count = api.nvim_buf_line_count(self.buffer)
  local ends_blank = api.nvim_buf_get_lines(self.buffer, -2, -1, true)[1] == ""
  if not ends_blank then
    self:replace(count, count, { "" })
    count = count + 1
  end
  local first = count == 1 and 0 or count

  for index, line in ipairs(lines) do
    local row, text, marks = first + index - 1, "", {}
    for _, piece in ipairs(line) do
      local column = #text
      text = text .. piece[1]:gsub("[\r\n]", " ")
      table.insert(marks, { column, { end_col = #text, hl_group = piece[2] } })
    end
    self:replace(row, -1, { text })
    for _, mark in ipairs(marks) do
      api.nvim_buf_set_extmark(self.buffer, namespace, row, mark[1], mark[2])
    end
  end

  local window = self:window()
  if window then
    local top = math.min(first + 1, first + #lines - vim.fn.winheight(window) + 1)
    api.nvim_win_call(window, function()
      vim.fn.winrestview({ lnum = first + 1, col = 0, topline = math.max(top, 1) })
    end)
  end
end

--- Shows lines that lead to places in the source, and moves the cursor to them.
---@param lines ecolsp.Line[]
---@param locations table<integer, lsp.Location> by line
---@param encoding string
function Panel:show_links(lines, locations, encoding)
  self:set_title("Enter goes to the source, q closes")
  self:append(lines)
  vim.keymap.set("n", "<CR>", function()
    local location = locations[vim.fn.line(".")]
    if location then
      vim.cmd.wincmd("p")
      vim.lsp.util.show_document(location, encoding, { reuse_win = true })
    end
  end, { buffer = self.buffer, desc = "Go to the source" })
  vim.api.nvim_set_current_win(assert(self:window()))
end

return Panel
