-- The server's diagrams as lists of arrows. Enter on a line goes to its source.

local Panel = require("ecolsp.panel")
local notify = require("ecolsp.notify")
local server = require("ecolsp.server")

local M = {}

local function node_name(node)
  local name = (node.group or "") ~= "" and node.group .. "." .. node.label or node.label
  local parts = table.concat(node.parts or {}, ", ")
  return parts ~= "" and ("%s (%s)"):format(name, parts) or name
end

---@return ecolsp.Line
local function arrow(edge, names)
  local line = {
    { "  " .. names[edge.source], "Identifier" },
    { " → " },
    { names[edge.target], "Identifier" },
  }
  if (edge.label or "") ~= "" then
    table.insert(line, { "  " .. edge.label, "Comment" })
  end
  if edge.delayed then
    table.insert(line, { "  (earlier value)", "Comment" })
  end
  if edge.inCycle then
    table.insert(line, { "  (in a cycle)", "DiagnosticError" })
  end
  return line
end

---@return ecolsp.Line[] lines
---@return table<integer, lsp.Location> locations by line
local function layout(diagrams)
  local lines, locations = {}, {}
  local function add(line, location)
    table.insert(lines, line)
    locations[#lines] = location
  end

  for index, diagram in ipairs(diagrams) do
    if index > 1 then
      add({})
    end
    add({ { ("%s: %s"):format(diagram.title, diagram.kind), "Title" } })
    local names, linked = {}, {}
    for _, edge in ipairs(diagram.edges) do
      linked[edge.source], linked[edge.target] = true, true
    end
    for _, node in ipairs(diagram.nodes) do
      names[node.id] = node_name(node)
      if node.initial or not linked[node.id] then
        local note = node.initial and "  (initial)" or ""
        add({ { "  " .. names[node.id], "Identifier" }, { note, "Comment" } }, node.location)
      end
    end
    for _, edge in ipairs(diagram.edges) do
      add(arrow(edge, names), edge.location)
    end
  end
  return lines, locations
end

---@param buffer integer
---@param title? string to show only the diagrams with this title
function M.show(buffer, title)
  buffer = Panel.model_of(buffer)
  server.ask(buffer, "ecolsp.diagrams", { uri = vim.uri_from_bufnr(buffer) }, function(all, client)
    local diagrams = vim.tbl_filter(function(diagram)
      return not title or diagram.title == title
    end, all)
    if #diagrams == 0 then
      return notify.info("this file has no states or dependencies to show.")
    end
    local lines, locations = layout(diagrams)
    Panel.open("diagram", buffer):show_links(lines, locations, client.offset_encoding)
  end)
end

return M
