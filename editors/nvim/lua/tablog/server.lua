local M = {}

local this_file = debug.getinfo(1, 'S').source:sub(2)
local checkout = vim.fn.fnamemodify(this_file, ':p:h:h:h:h:h')

--- Where the server may be, best first.
---@return string[]
local function candidates()
  if vim.g.tablog_server_path then
    return { vim.fs.normalize(vim.g.tablog_server_path) }
  end
  return { vim.fs.joinpath(checkout, 'target', 'release', 'tablog'), 'tablog' }
end

--- The first server that exists, or else the last place that was tried.
---@return string
function M.path()
  local all = candidates()
  return vim.iter(all):find(function(path)
    return vim.fn.executable(path) == 1
  end) or all[#all]
end

--- Neovim passes over a missing server in silence.
function M.warn_if_missing()
  local command = vim.lsp.config and vim.lsp.config.tablog.cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    local message = 'TABLOG: no server found. Tried %s. Run `cargo build --release` in %s, or set g:tablog_server_path.'
    vim.notify_once(message:format(table.concat(candidates(), ' and '), checkout), vim.log.levels.WARN)
  end
end

return M
