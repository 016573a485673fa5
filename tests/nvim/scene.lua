--- A newcomer's first minutes, in real Neovim: only keys go in, and only the screen is read.
local here = vim.fn.fnamemodify(arg[0], ':p:h')
local root = vim.fn.fnamemodify(here, ':h:h')
local Editor = dofile(here .. '/editor.lua')

local folder = vim.fn.tempname()
vim.fn.mkdir(folder, 'p')

local function file_with(name, lines)
  vim.fn.writefile(lines, folder .. '/' .. name)
  return folder .. '/' .. name
end

local editor = Editor.open(root, file_with('sort.tablog', vim.fn.readfile(root .. '/examples/merge-sort.tablog')))
local passed = 0

local function step(name, act)
  local ok, problem = pcall(act)
  io.write(ok and 'ok    ' or 'FAIL  ', name, '\n', problem and problem .. '\n' or '')
  if not ok then
    editor:close()
    io.write(('neovim: %d passed, 1 failed\n'):format(passed))
    os.exit(1)
  end
  passed = passed + 1
end

step('answers stand beside their goals', function()
  editor:sees(';? z = sort([4, 2, 3, 1])⁻. ⇒ z = [1, 2, 3, 4]')
  editor:sees(';? sort([2, 1]) = [2, 1]⁻. ⇒ false')
end)

step('atoms carry their polarity', function()
  editor:sees('deal(x ∘ u, x ∘ right, left)⁺ ← deal(u, left, right)⁻.')
  editor:sees('if x ≤ y± then')
end)

step('a hover on the goal shows the tableau', function()
  editor:type('/;? z\rK')
  editor:sees('0 │ z = sort([4, 2, 3, 1])')
  editor:sees('1 │ deal([3, 1], left, right) ∧')
  editor:sees('equality, line 10')
  editor:sees('unification')
end)

step('a hover on a condition explains its polarity', function()
  editor:type('gg/← deal\rwK')
  editor:sees('Negative polarity')
  editor:stops_seeing('equality, line 10')
end)

step('the answer follows the typing', function()
  editor:type('/4, 2, 3\ri9, ')
  editor:sees('⇒ z = [1, 2, 3, 4, 9]')
  editor:type('\27')
  editor:stops_seeing('INSERT')
end)

step('a broken assertion is explained, and its goal says so', function()
  editor:type(':s/9, //|%s/^merge(\\[\\], v) = v/v = merge([], v)/\r')
  editor:sees('an equation defines the function on its left')
  editor:sees('swap the sides: `merge([], v) = v`')
  editor:sees('(without line 15, which has an error)')
end)

step('mending it brings the answer back', function()
  editor:type('u')
  editor:stops_seeing('swap the sides')
  editor:stops_seeing('which has an error')
  editor:sees('⇒ z = [1, 2, 3, 4, 9]')
end)

step('a code action mends the negation of a Prolog user', function()
  local lines = { 'declare var x', 'declare pred wed', 'declare const Al Bo', 'wed(Al).', ';? ¬wed(Bo).' }
  editor:type(':edit! ' .. file_with('wed.tablog', lines) .. '\r')
  editor:sees('nothing can refute `wed`')
  editor:sees('⇒ unknown')
  editor:type('Ggra')
  editor:sees('1: Say that `wed` is false in all other cases')
  editor:type('1\r')
  editor:sees('⇒ true')
  editor:stops_seeing('nothing can refute')
end)

step('a pinned result is checked as you type', function()
  editor:type('Ggra')
  editor:sees('1: Pin the result')
  editor:type('1\r')
  editor:sees(';= true')
  editor:type(':%s/¬wed(Bo)/¬wed(Al)/\r')
  editor:sees('⇒ false')
  editor:sees('pinned')
end)

step('a backslash word becomes its symbol', function()
  editor:type('Go\21wed(Bo) \\equ')
  editor:sees('\\equiv')
  editor:type('\14\25')
  editor:sees('wed(Bo) ≡')
  editor:type('\27')
  editor:stops_seeing('INSERT')
end)

step('an endless goal holds up no other', function()
  local lines = { 'declare var x z', 'declare func up', 'up(x) = up(x + 1).', ';? z = up(0).', ';? z = 6 * 7.' }
  editor:type(':edit! ' .. file_with('endless.tablog', lines) .. '\r')
  editor:sees('⇒ z = 42')
  editor:sees('⇒ stopped after 10,000,000 steps')
end)

step('a .tpl file is claimed only if it is TABLOG', function()
  editor:type(':edit ' .. file_with('old.tpl', { 'new old', 'var z', 'end', 'goal z = 2 + 3.' }) .. '\r')
  editor:sees('⇒ z = 5')
  editor:type(':edit ' .. file_with('page.tpl', { '<p>{$name}</p>' }) .. '\r:set filetype?\r')
  editor:sees('filetype=smarty')
end)

editor:close()
io.write(('neovim: %d passed, 0 failed\n'):format(passed))
