--- Builds the grammar's parser on first use, and reads its queries where they are. Without a compiler, the colours of
--- `syntax/tablog.vim` stay.
local grammar = vim.fs.joinpath(require('tablog.checkout'), 'tree-sitter-tablog')
local sources = { vim.fs.joinpath(grammar, 'src', 'parser.c'), vim.fs.joinpath(grammar, 'src', 'scanner.c') }

local M = {}

---@type 'untried'|'building'|'ready'|'failed'
M.state = 'untried'
--- Why it has failed.
M.problem = ''

--- Its name changes with the sources.
---@return string
local function library_path()
  local stamps = vim.tbl_map(function(source)
    return ('%s %d %d'):format(source, vim.fn.getftime(source), vim.fn.getfsize(source))
  end, sources)
  local name = vim.fn.sha256(table.concat(stamps)):sub(1, 16) .. '.so'
  return vim.fs.joinpath(vim.fn.stdpath('cache') --[[@as string]], 'tablog', name)
end

---@param problem string
local function fail(problem)
  M.state, M.problem = 'failed', problem
end

---@param buffer integer
local function start(buffer)
  vim.treesitter.start(buffer, 'tablog')
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    vim.wo[window][0].foldexpr = 'v:lua.vim.treesitter.foldexpr()'
  end
end

---@param library string
local function load(library)
  local is_loaded, problem = pcall(function()
    assert(vim.treesitter.language.add('tablog', { path = library }))
    for _, query in ipairs({ 'highlights', 'folds', 'textobjects' }) do
      local lines = vim.fn.readfile(vim.fs.joinpath(grammar, 'queries', query .. '.scm'))
      vim.treesitter.query.set('tablog', query, table.concat(lines, '\n'))
    end
  end)
  if not is_loaded then
    return fail(tostring(problem))
  end
  M.state = 'ready'
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == 'tablog' then
      start(buffer)
    end
  end
end

---@param library string
local function build(library)
  local compiler = vim.iter({ vim.env.CC or 'cc', 'cc', 'gcc', 'clang' }):find(function(name)
    return vim.fn.executable(name) == 1
  end)
  if not compiler then
    return fail('there is no C compiler')
  elseif not pcall(vim.fn.mkdir, vim.fs.dirname(library), 'p') then
    return fail('the folder of ' .. library .. ' cannot be made')
  end
  M.state = 'building'
  -- Another Neovim must not load half of it.
  local partial = ('%s.%d'):format(library, vim.fn.getpid())
  local command = { compiler, '-shared', '-fPIC', '-O2', '-I', vim.fs.dirname(sources[1]), '-o', partial }
  vim.system(vim.list_extend(command, sources), {}, vim.schedule_wrap(function(result)
    if result.code == 0 and vim.uv.fs_rename(partial, library) then
      load(library)
    else
      fail(('%s has failed: %s'):format(compiler, result.stderr))
    end
  end))
end

---@param buffer integer
function M.attach(buffer)
  if M.state == 'ready' then
    start(buffer)
  elseif M.state == 'untried' then
    local library = library_path();
    (vim.uv.fs_stat(library) and load or build)(library)
  end
end

return M
