-- Finds the language server and sends it commands.

local checkout = require("ecolsp.checkout")
local notify = require("ecolsp.notify")

local M = {}

local NAME = "ecolsp"
local POLL_MS = 50

--- PATH, then this clone's own environment, then where pipx and uv install. Never the model's
--- folder: opening a stranger's model must not run a stranger's program.
---@return string
function M.executable()
  for _, candidate in ipairs({
    NAME,
    checkout .. "/.venv/bin/" .. NAME,
    checkout .. "/.venv/Scripts/" .. NAME,
    vim.fs.normalize("~/.local/bin/" .. NAME),
  }) do
    local path = vim.fn.exepath(candidate)
    if path ~= "" then
      return path
    end
  end
  return NAME
end

--- Nil for a buffer with no name, which the protocol cannot refer to.
---@param buffer integer
---@return string?
function M.root(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  if path ~= "" then
    return vim.fs.root(path, { "ecolsp.toml", "pyproject.toml", ".git" }) or vim.fs.dirname(path)
  end
end

M.INSTALL_COMMAND = ('pipx install "%s[all]"'):format(checkout)

--- The program that the configuration names, if it cannot be started.
---@return string?
function M.missing_program()
  local command = vim.lsp.config[NAME].cmd
  if type(command) == "table" and vim.fn.executable(command[1]) == 0 then
    return command[1]
  end
end

local function warn_missing()
  notify.warn(("cannot find `%s`. See :checkhealth ecolsp"):format(M.missing_program()))
end

local warned = false

function M.warn_once_if_missing()
  if not warned and M.missing_program() then
    warned = true
    warn_missing()
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.iter(vim.lsp.get_clients({ name = NAME, bufnr = buffer })):find(function(client)
    return not client:is_stopped()
  end)
end

local function when_initialized(client, callback)
  if client:is_stopped() then
    notify.warn("the server stopped as it started. See :checkhealth ecolsp")
  elseif client.initialized then
    callback(client)
  else
    vim.defer_fn(function()
      when_initialized(client, callback)
    end, POLL_MS)
  end
end

--- Calls back once the buffer's server is ready, starting it if need be, or says what is wrong.
---@param buffer integer
---@param callback fun(client: vim.lsp.Client)
function M.with_client(buffer, callback)
  local client = M.client(buffer)
  if client then
    return callback(client)
  end
  local config = vim.lsp.config[NAME]
  local root = M.root(buffer)
  if not vim.list_contains(config.filetypes, vim.bo[buffer].filetype) then
    notify.warn("this is not a Josh, EcoMod or TBSL file.")
  elseif not root then
    notify.warn("give this buffer a name first, with :write NAME")
  elseif M.missing_program() then
    warn_missing()
  else
    local id =
      vim.lsp.start(vim.tbl_extend("force", config, { root_dir = root }), { bufnr = buffer })
    client = id and vim.lsp.get_client_by_id(id)
    if client then
      when_initialized(client, callback)
    end
  end
end

--- Sends one of the commands in docs/protocol.md, and calls back with its answer.
---@param buffer integer
---@param command string
---@param argument table
---@param callback fun(answer: any, client: vim.lsp.Client)
function M.ask(buffer, command, argument, callback)
  M.with_client(buffer, function(client)
    local parameters = { command = command, arguments = { argument } }
    client:request("workspace/executeCommand", parameters, function(failure, answer)
      if failure then
        notify.warn(failure.message)
      else
        callback(answer, client)
      end
    end, buffer)
  end)
end

return M
