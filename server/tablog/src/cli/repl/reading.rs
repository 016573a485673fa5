//! `read`, `reload`, `write` and `echo`.

use std::fs::File;
use std::path::{Path, PathBuf};

use tablog_analysis::{Loader, Severity};
use tablog_ide::text::counted;

use super::command::split;
use super::console::Record;
use super::tableau::Entry;
use super::{Dialogue, Done};
use crate::files::{Disk, describe, load_named};

/// `NAME`, `"NAME"`, or `NAME EXT` as in 1986.
fn file_name(text: &str) -> String {
    match (text.strip_prefix('"').and_then(|rest| rest.rsplit_once('"')), split(text)) {
        (Some((name, _)), _) => name.to_owned(),
        (None, (name, "")) => name.strip_suffix('.').unwrap_or(name).to_owned(),
        (None, _) if Path::new(text).exists() => text.to_owned(),
        (None, (name, extension)) => format!("{name}.{extension}"),
    }
}

impl Dialogue {
    pub(super) fn read(&mut self, rest: &str) -> Done {
        let name = file_name(&self.argument(rest, "file >> ")?);
        let folder = self.console.files().next_back().and_then(Path::parent).map(Path::to_owned).unwrap_or_default();
        let names = ["", ".tablog", ".tpl", ".TPL"].map(|extension| folder.join(format!("{name}{extension}")));
        let path = names.iter().find(|path| path.exists() && !path.is_dir()).unwrap_or(&names[0]);
        self.read_file(path)
    }

    pub(super) fn read_file(&mut self, path: &Path) -> Done {
        let (identity, source) = load_named(&mut Disk::default(), path)?;
        if source.is_too_large() {
            return Err(format!("`{}` is too large to be read; split it", path.display()));
        }
        let is_outermost = !self.console.is_in_file();
        let is_known = self.console.files().any(|open| open == identity) || self.tableau().files.contains(&identity);
        if is_known {
            let message = format!("this tableau has `{}` already; `reload` reads it again", path.display());
            return if is_outermost && !self.is_reloading { Err(message) } else { Ok(()) };
        }
        let (first_tableau, before) = (self.tableau().name.clone(), self.tableau().entries.len());
        self.tableau().files.insert(identity.clone());
        self.console.enter_file(identity.clone(), &source.rope().to_string());
        self.converse();
        self.console.leave_file();
        let is_same_tableau = self.tableau().name == first_tableau;
        if !is_outermost {
            // As in a program, a file that is read brings no goals.
            let mut indexes = 0..;
            let is_its_own = |index: usize| is_same_tableau && index >= before;
            self.tableau().entries.retain(|entry| !(indexes.next().is_some_and(is_its_own) && entry.is_goal));
            return Ok(());
        }
        self.files.extend((!self.is_reloading).then_some((identity, first_tableau)));
        self.report(|found| found.severity == Severity::Error);
        let (name, count) = (self.tableau().name.clone(), self.tableau().entries.len() as u64);
        self.console.say(&format!("read {}; `{name}` has {}", path.display(), counted(count, "item")));
        Ok(())
    }

    /// What was typed after the first file comes after them all.
    pub(super) fn reload(&mut self) -> Done {
        self.console.leave_out_of_echo();
        if self.console.is_in_file() || (self.files.is_empty() && !self.tableau().uses_a_file()) {
            return Err("there is no file to read again; `read` one first".to_owned());
        }
        if let Some((path, _)) = self.files.iter().find(|(path, _)| Disk::default().load(path).is_err()) {
            return Err(format!("`{}` cannot be read now, so all is left as it is", path.display()));
        }
        let take_typed = |lines: &mut Vec<Entry>| {
            let first_read = lines.iter().take_while(|line| line.is_typed).count();
            lines.drain(first_read..).filter(|line| line.is_typed).collect::<Vec<_>>()
        };
        let mut typed = Vec::new();
        for tableau in &mut self.tableaux {
            tableau.files.clear();
            tableau.forget_program();
            typed.push((tableau.name.clone(), take_typed(&mut tableau.entries)));
            tableau.declarations.retain(|line| line.is_typed);
        }
        let current = self.tableau().name.clone();
        self.is_reloading = true;
        for (path, tableau) in self.files.clone() {
            if let Some(index) = self.find_tableau(&tableau) {
                self.current = index;
                self.read_file(&path).unwrap_or_else(|message| self.console.complain(&message));
            }
        }
        (self.is_reloading, self.current) = (false, self.find_tableau(&current).unwrap_or(0));
        for (name, entries) in typed {
            if let Some(index) = self.find_tableau(&name) {
                self.tableaux[index].entries.extend(entries);
            }
        }
        Ok(())
    }

    pub(super) fn record(&mut self, record: Record, rest: &str) -> Done {
        if self.console.is_in_file() {
            return Err("`write` and `echo` must be typed, so that reading a file never writes one".to_owned());
        }
        // Reading the echo again must not try any of this.
        self.console.leave_out_of_echo();
        let name = self.argument(rest, "file >> ");
        self.console.leave_out_of_echo();
        let path = PathBuf::from(file_name(&name?));
        let file = match File::create_new(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists && path.is_file() => {
                let may_overwrite =
                    self.console.confirm(&format!("There is a file `{}` already. Overwrite it?", path.display()));
                self.console.leave_out_of_echo();
                if !may_overwrite {
                    return Err(format!("`{}` is left as it is; choose another name", path.display()));
                }
                File::create(&path)
            }
            file => file,
        };
        let file = file.map_err(|error| format!("`{}` cannot be written: {}", path.display(), describe(&error)))?;
        self.console.start_record(record, file);
        Ok(())
    }
}
