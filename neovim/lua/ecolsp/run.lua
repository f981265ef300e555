-- One run at a time: starts it, shows its progress and output, and reports how it ended.

local Panel = require("ecolsp.panel")
local notify = require("ecolsp.notify")
local server = require("ecolsp.server")

local M = {}

local BAR_WIDTH = 20
local WATCH_MS = 250

---@class ecolsp.Run
---@field client vim.lsp.Client
---@field uri string
---@field name string
---@field token string
---@field panel ecolsp.Panel
---@field listener integer
---@field percentage? integer
---@field message? string
---@field stopping? boolean

---@type ecolsp.Run?
local active
local started = 0
local latest = {}

--- The seed and the simulation of a file's latest run, if it has had one.
---@param uri string
function M.latest(uri)
  return latest[uri] or {}
end

---@return string
function M.status()
  if not active then
    return ""
  end
  local parts = { (active.stopping and "Stopping " or "Running ") .. active.name }
  if active.percentage then
    local done = math.floor(active.percentage * BAR_WIDTH / 100)
    table.insert(
      parts,
      ("%s%s %d%%"):format(("█"):rep(done), ("░"):rep(BAR_WIDTH - done), active.percentage)
    )
  end
  table.insert(parts, active.message)
  return table.concat(parts, "  ")
end

local function show_progress(run)
  run.panel:set_title(M.status())
  vim.cmd.redrawstatus({ bang = true })
end

local function finish(run, answer)
  if active ~= run then
    return
  end
  active = nil
  latest[run.uri] = { seed = answer.seed, simulation = answer.simulation }
  vim.api.nvim_del_autocmd(run.listener)
  require("ecolsp.quickfix").show(answer.diagnostics or {}, run.client.offset_encoding)

  local title = { run.name, answer.simulation }
  if answer.seed then
    table.insert(title, ("seed %d"):format(answer.seed))
  end
  run.panel:set_title(table.concat(title, " · "))
  run.panel:append(require("ecolsp.summary").lines(answer, run.panel:width()))
  if not run.panel:window() then
    notify[answer.ok and "info" or "warn"](answer.message)
  end
  vim.cmd.redrawstatus({ bang = true })
  vim.api.nvim_exec_autocmds("User", { pattern = "EcoRunDone", modeline = false, data = answer })
end

-- Neovim drops the requests of a server that has gone, without calling back.
local function watch(run)
  if active ~= run then
    return
  elseif run.client:is_stopped() then
    return finish(run, { ok = false, message = "The server stopped before the run ended." })
  end
  vim.defer_fn(function()
    watch(run)
  end, WATCH_MS)
end

local function listen(run)
  return vim.api.nvim_create_autocmd("LspProgress", {
    callback = function(event)
      local progress = event.data.params
      if progress.token == run.token then
        run.percentage = progress.value.percentage or run.percentage
        run.message = progress.value.message or run.message
        show_progress(run)
      end
    end,
  })
end

local function launch(client, buffer, options)
  if active then
    return notify.warn(active.name .. " is still running. :EcoStop ends it.")
  end
  started = started + 1
  local run = {
    client = client,
    uri = vim.uri_from_bufnr(buffer),
    name = vim.fs.basename(vim.api.nvim_buf_get_name(buffer)),
    token = "ecolsp.run." .. started,
    panel = Panel.open("run", buffer),
  }
  run.listener = listen(run)
  active = run
  show_progress(run)

  client:request("workspace/executeCommand", {
    command = "ecolsp.run",
    arguments = { vim.tbl_extend("force", options, { uri = run.uri }) },
    workDoneToken = run.token,
  }, function(failure, answer)
    finish(run, answer or { ok = false, message = failure.message })
  end, buffer)
  watch(run)
end

---@param buffer integer
---@param options ecolsp.RunOptions
function M.start(buffer, options)
  buffer = Panel.model_of(buffer)
  server.ask(
    buffer,
    "ecolsp.entries",
    { uri = vim.uri_from_bufnr(buffer) },
    function(entries, client)
      if options.simulation or #entries < 2 then
        return launch(client, buffer, options)
      end
      local names = vim.tbl_map(function(entry)
        return entry.simulation
      end, entries)
      vim.ui.select(names, { prompt = "Run which simulation?" }, function(name)
        if name then
          launch(client, buffer, vim.tbl_extend("force", options, { simulation = name }))
        end
      end)
    end
  )
end

function M.stop()
  if not active then
    return notify.info("nothing is running.")
  end
  active.stopping = true
  show_progress(active)
  -- Not $/cancelRequest, after which Neovim may throw the answer away.
  active.client:exec_cmd({
    title = "Stop",
    command = "ecolsp.stop",
    arguments = { { uri = active.uri } },
  })
end

---@param output { uri: string, text: string }
function M.print(output)
  if active then
    active.panel:write(output.text)
  end
end

return M
