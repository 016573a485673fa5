//! Between a file's bytes and its text. A code page is never guessed, as a wrong guess would garble names.

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    /// The error is a reason to give after "cannot be read".
    pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), String> {
        let form = Form::of(bytes)?;
        let mut text = match form {
            Form::Utf8 => decode_utf8(bytes)?,
            Form::Utf16Little => decode_utf16(bytes, u16::from_le_bytes)?,
            Form::Utf16Big => decode_utf16(bytes, u16::from_be_bytes)?,
        };
        let has_mark = text.starts_with(BYTE_ORDER_MARK);
        if has_mark {
            text.drain(..BYTE_ORDER_MARK.len());
        }
        Ok((text, Encoding { form, has_mark }))
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = [if self.has_mark { BYTE_ORDER_MARK } else { "" }, text].concat();
        match self.form {
            Form::Utf8 => text.into(),
            Form::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Form::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

impl Form {
    /// Without a mark, UTF-16 shows by the zero byte in each ASCII character.
    fn of(bytes: &[u8]) -> Result<Form, String> {
        let has_many_zeros = || bytes.iter().filter(|&&byte| byte == 0).count() > bytes.len() / 8;
        Ok(match bytes {
            [0xff, 0xfe, ..] => Form::Utf16Little,
            [0xfe, 0xff, ..] => Form::Utf16Big,
            [_, 0, ..] if has_many_zeros() => Form::Utf16Little,
            [0, ..] if has_many_zeros() => Form::Utf16Big,
            [0, ..] | [_, 0, ..] => {
                return Err("it is UTF-16 without a byte-order mark, or is not text; save it as UTF-8".to_owned());
            }
            _ => Form::Utf8,
        })
    }
}

fn decode_utf8(bytes: &[u8]) -> Result<String, String> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let line = last_line(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
        format!("line {line} is not UTF-8, so the file may be in a legacy code page; save it as UTF-8")
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    if pairs.contains(&[0, 0]) {
        return Err("it is UTF-32, or is not text; save it as UTF-8".to_owned());
    }
    let text: String = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map_while(Result::ok).collect();
    if text.encode_utf16().count() < pairs.len() || !odd_byte.is_empty() {
        return Err(format!("it starts like UTF-16, but line {} is not; save it as UTF-8", last_line(&text)));
    }
    Ok(text)
}

fn last_line(text: &str) -> usize {
    ropey::Rope::from_str(text).len_lines()
}
