//! `tablog explain`

use std::io::Write;

use tablog_analysis::Code;

use super::{Ending, Error, output};

pub fn main(code: Option<&str>) -> Result<Ending, Error> {
    let mut out = output::results();
    let Some(name) = code else {
        Code::ALL.iter().try_for_each(|code| writeln!(out, "{:<22} {}", code.as_str(), code.summary()))?;
        return Ok(Ending::Fine);
    };
    let unknown = || Error::Call(format!("there is no diagnostic `{name}`; `tablog explain` lists them"));
    let code = Code::named(name).ok_or_else(unknown)?;
    write!(out, "{} ({})\n\n{}", code.as_str(), code.severity().as_str(), code.documentation())?;
    Ok(Ending::Fine)
}
