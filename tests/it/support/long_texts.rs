//! Long texts with one odd spot, for the tests and benchmarks of shrinking.

/// An array of records of about `size` bytes, with `odd` as a value two thirds of the way in.
pub fn json(size: usize, odd: &str) -> String {
    let record = |index: usize, value: &str| {
        format!(
            r#"{{"id": {index}, "name": "no. {index} ],{{", "tags": [true, null, {value}], "at": {{"x": -1.5e3}}}}"#
        )
    };
    format!("[{}]", around(size, ", ", |index| record(index, "7"), &record(0, odd)))
}

/// A C file of about `size` bytes, with the statement `odd` in a function two thirds of the way in.
pub fn c(size: usize, odd: &str) -> String {
    let function = |index: usize, statement: &str| {
        format!(
            "/* step {index} :) */\nint f{index}(int n) {{\n  int t[3] = {{1, {index}, '}}'}};\n  {statement}\n  \
             if (n > t[1]) {{\n    return n * 2;\n  }} else {{\n    puts(\"{{ {index}\");\n  }}\n  return 0;\n}}\n"
        )
    };
    around(size, "\n", |index| function(index, "n++;"), &function(0, odd))
}

/// Items that come to about `size` bytes, with `odd` among them.
pub fn around(size: usize, separator: &str, item: impl Fn(usize) -> String, odd: &str) -> String {
    let mut items = Vec::new();
    let mut length = 0;
    while length < size {
        let next = item(items.len());
        length += next.len() + separator.len();
        items.push(next);
    }
    items.insert(items.len() * 2 / 3, odd.to_owned());
    items.join(separator)
}
