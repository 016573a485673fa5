--- `:checkhealth tablog`
local M = {}

local function check_server()
  local problem = require('tablog.server').problem()
  local command = vim.lsp.config.tablog.cmd
  if problem then
    return vim.health.error(problem)
  elseif type(command) ~= 'table' then
    return vim.health.info('The server is started by a function of yours.')
  end
  local result = vim.system({ command[1], '--version' }, { text = true }):wait(5000)
  if result.code == 0 and vim.startswith(result.stdout, 'tablog ') then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(command[1] .. ' is not a working TABLOG server', 'Run :TablogBuild, or set g:tablog_server_path.')
  end
end

local function check_parser()
  local treesitter = require('tablog.treesitter')
  if treesitter.state == 'ready' then
    vim.health.ok('The tree-sitter parser is loaded.')
  elseif treesitter.state == 'failed' then
    vim.health.warn('There is no tree-sitter parser, so no folds or text objects: ' .. treesitter.problem)
  else
    vim.health.info('The tree-sitter parser is built and loaded when you open a TABLOG file.')
  end
end

function M.check()
  vim.health.start('tablog')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('The plugin needs Neovim 0.11 or later.')
  end
  check_server()
  check_parser()
end

return M
