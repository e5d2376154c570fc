//! `nearmiss draw`, which chooses a picture and a format where the user has not.

use std::path::Path;

use nearmiss::{Language, Picture};

use crate::arguments::{Draw, PictureFormat, PictureName};
use crate::output::{Outcome, Stop, complain, print};

pub fn run(options: Draw) -> Result<Outcome, Stop> {
    if options.source.bytes && options.source.regex.is_some() {
        return Err(Stop::mistake("a regex of bytes cannot be drawn; leave out `--bytes`"));
    }
    let language = options.source.language()?;
    let implied_format = match &options.out {
        Some(path) => format_of_file(path)?,
        None => None,
    };
    let format = options.format.or(implied_format);
    let marked = options.mark.as_deref();
    let draw = |picture| draw(&language, picture, format, marked);
    let picture = match options.picture {
        Some(PictureName::Dfa) => draw(Picture::Dfa)?,
        Some(PictureName::Configurations) => draw(Picture::Configurations)?,
        Some(PictureName::Railroad) => draw(Picture::Railroad)?,
        None if options.source.regex.is_some() => draw(Picture::Dfa)?,
        None => first_possible(draw)?,
    };
    if let Some(text) = marked
        && let Err(rejection) = language.check(text)
    {
        complain(&format!("note: the text to mark is rejected {rejection}"));
    }
    match &options.out {
        Some(path) => std::fs::write(path, picture).map_err(|cause| Stop::file("write", path, cause))?,
        None => print(picture.trim_end())?,
    }
    Ok(Outcome::Fine)
}

/// The format that a file's name asks for, if it overrides the default.
fn format_of_file(path: &Path) -> Result<Option<PictureFormat>, Stop> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match extension.as_str() {
        "svg" => Ok(Some(PictureFormat::Svg)),
        "png" | "jpg" | "jpeg" | "gif" | "webp" | "pdf" => Err(Stop::mistake(format_args!(
            "pictures come as .svg or .dot, and not as .{extension}; Graphviz can convert DOT"
        ))),
        _ => Ok(None),
    }
}

fn draw(
    language: &Language,
    picture: Picture,
    format: Option<PictureFormat>,
    marked: Option<&str>,
) -> Result<String, nearmiss::Error> {
    let default = if picture == Picture::Railroad {
        PictureFormat::Svg
    } else {
        PictureFormat::Dot
    };
    match format.unwrap_or(default) {
        PictureFormat::Svg => language.svg(picture, marked),
        PictureFormat::Dot => language.dot(picture, marked),
    }
}

/// The first picture that a grammar has. If it has none, the error is that of the configuration graph, since that of
/// the railroad diagram may say only that it has no DOT form.
fn first_possible(draw: impl Fn(Picture) -> Result<String, nearmiss::Error>) -> Result<String, nearmiss::Error> {
    if let Ok(dfa) = draw(Picture::Dfa) {
        return Ok(dfa);
    }
    match draw(Picture::Configurations) {
        Ok(graph) => Ok(graph),
        Err(error) => draw(Picture::Railroad).map_err(|_| error),
    }
}
