//! `nearmiss draw`.

use nearmiss::Picture;

use crate::arguments::{Draw, PictureFormat, PictureName};
use crate::output::{Outcome, Stop, complain, print};

pub fn run(options: Draw) -> Result<Outcome, Stop> {
    let (language, marked) = (options.source.language()?, options.mark.as_deref());
    let extension = options
        .out
        .as_ref()
        .and_then(|path| path.extension())
        .map(|end| end.to_string_lossy().to_lowercase());
    if let Some(kind @ ("png" | "jpg" | "jpeg" | "gif" | "webp" | "pdf")) = extension.as_deref() {
        return Err(Stop::mistake(format_args!(
            "pictures come as .svg or .dot, and not as .{kind}; Graphviz can convert DOT"
        )));
    }
    let named_svg = extension.as_deref() == Some("svg");
    let draw = |picture: Picture| match options.format {
        Some(PictureFormat::Svg) => language.svg(picture, marked),
        None if named_svg || picture == Picture::Railroad => language.svg(picture, marked),
        _ => language.dot(picture, marked),
    };
    let picture = match options.picture {
        Some(PictureName::Dfa) => draw(Picture::Dfa),
        Some(PictureName::Configurations) => draw(Picture::Configurations),
        Some(PictureName::Railroad) => draw(Picture::Railroad),
        None if options.source.regex.is_some() => draw(Picture::Dfa),
        None => draw(Picture::Dfa)
            .or_else(|_| draw(Picture::Configurations))
            .or_else(|error| draw(Picture::Railroad).map_err(|_| error)),
    }?;
    if let Some(rejection) = marked.and_then(|text| language.check(text).err()) {
        complain(&format!("note: the text to mark is rejected {rejection}"));
    }
    match &options.out {
        Some(path) => std::fs::write(path, picture).map_err(|cause| Stop::file("write", path, cause)),
        None => print(picture.trim_end()),
    }?;
    Ok(Outcome::Fine)
}
