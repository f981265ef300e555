-- The answer to a run, as lines of text.

local M = {}

local BARS = { "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" }
local MISSING = "·"
local NARROWEST, WIDEST = 8, 40
local GAP = "  "

-- A null in a JSON list arrives as vim.NIL.
local function is_number(value)
  return type(value) == "number"
end

local function number(value, percent)
  if not is_number(value) then
    return "missing"
  elseif percent then
    return number(100 * value) .. "%"
  end
  local size = math.abs(value)
  return ((size >= 1e3 and size < 1e9) and "%.0f" or "%.4g"):format(value)
end

--- At most `width` values, each the mean of its share. False is missing.
local function thinned(values, width)
  local count = math.min(#values, width)
  local means = {}
  for index = 1, count do
    local sum, present = 0, 0
    for at = math.floor((index - 1) * #values / count) + 1, math.floor(index * #values / count) do
      if is_number(values[at]) then
        sum, present = sum + values[at], present + 1
      end
    end
    means[index] = present > 0 and sum / present
  end
  return means
end

---@param values (number|vim.NIL)[]
---@param width integer
---@return string
function M.sparkline(values, width)
  local means = thinned(values, width)
  local low, high = math.huge, -math.huge
  for _, mean in ipairs(means) do
    low, high = math.min(low, mean or low), math.max(high, mean or high)
  end
  -- Rounding in the means must not make hills of a constant.
  local flat = high - low <= 1e-12 * math.abs(high)
  return table.concat(vim.tbl_map(function(mean)
    if not mean then
      return MISSING
    end
    return BARS[flat and #BARS / 2 or math.floor((mean - low) / (high - low) * (#BARS - 1) + 1.5)]
  end, means))
end

local function change(series)
  local last = #series.mean
  local values = number(series.mean[last], series.percent)
  if last > 1 then
    values = number(series.mean[1], series.percent) .. " → " .. values
  end
  local has_unit = (series.unit or "") ~= "" and is_number(series.mean[last])
  return has_unit and values .. " " .. series.unit or values
end

local function spread(series)
  local low = number(series.low[#series.low], series.percent)
  local high = number(series.high[#series.high], series.percent)
  return low ~= high and ("(%s to %s)"):format(low, high) or ""
end

local function widest(rows, column)
  return vim.iter(rows):fold(0, function(width, row)
    return math.max(width, vim.api.nvim_strwidth(row[column]))
  end)
end

local function padded(text, width)
  return text .. (" "):rep(width - vim.api.nvim_strwidth(text)) .. GAP
end

---@return ecolsp.Line[]
local function exports(all_series, width)
  local rows = vim.tbl_map(function(series)
    return {
      name = series.name,
      change = change(series),
      spread = spread(series),
      mean = series.mean,
    }
  end, all_series)
  local names, changes, spreads =
    widest(rows, "name"), widest(rows, "change"), widest(rows, "spread")
  local room = math.min(WIDEST, math.max(NARROWEST, width - names - changes - spreads - 3 * #GAP))
  for _, row in ipairs(rows) do
    row.sparkline = M.sparkline(row.mean, room)
  end

  local steps = all_series[1].steps
  local heading = ("Mean over the grid, steps %s to %s"):format(steps[1], steps[#steps])
  if #steps == 1 then
    heading = ("Mean over the grid, step %s"):format(steps[1])
  end
  local lines = { { { heading, "Title" } } }
  if spreads > 0 then
    table.insert(lines[1], { " (range of the replicates at the end)", "Comment" })
  end
  local sparklines = widest(rows, "sparkline")
  for _, row in ipairs(rows) do
    table.insert(lines, {
      { padded(row.name, names), "Identifier" },
      { padded(row.sparkline, sparklines), "String" },
      { row.spread == "" and row.change or padded(row.change, changes) },
      { row.spread, "Comment" },
    })
  end
  return lines
end

---@param answer table of `ecolsp.run`
---@param width integer
---@return ecolsp.Line[]
function M.lines(answer, width)
  local outcome = answer.ok and "DiagnosticOk"
    or answer.cancelled and "DiagnosticWarn"
    or "DiagnosticError"
  local lines = { { { answer.message, outcome } } }
  local series = vim.tbl_filter(function(one)
    return #one.steps > 0
  end, answer.series or {})
  if #series > 0 then
    vim.list_extend(lines, exports(series, width))
  end
  for _, file in ipairs(answer.files or {}) do
    table.insert(lines, { { "Wrote " }, { vim.fn.fnamemodify(file, ":~:."), "Directory" } })
  end
  return lines
end

return M
