# In the C locale R knows no encoding, and would turn the bytes of a script in UTF-8 into "<e3>" and the like.
as_utf8 <- function(text) {
  unread <- Encoding(text) == "unknown" & !is.na(text) & is.na(iconv(text, "", "UTF-8"))
  Encoding(text)[unread] <- "UTF-8"
  text <- enc2utf8(text)
  if (!all(validUTF8(text))) {
    refuse(
      paste0("The encoding of \"", iconv(text[!validUTF8(text)][1], "UTF-8", "ASCII", sub = "byte"), "\" is not known."),
      "Convert it with iconv(), or read its file with fileEncoding."
    )
  }
  text
}

write_utf8 <- function(lines, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(as_utf8(lines), connection, useBytes = TRUE)
}

read_utf8 <- function(path) iconv(readLines(path, warn = FALSE), "UTF-8", "UTF-8", sub = "byte")

parse_lines <- function(lines) jsonlite::parse_json(paste(lines, collapse = "\n"))

# With 15 digits where they give the same double back, and else with 17. jsonlite rounds correctly, which as.numeric() may not.
number_text <- function(numbers, where) {
  if (any(is.infinite(numbers))) refuse(paste(where, "has an infinite value."), "Give a number, or NA where there is none.")
  text <- rep("NA", length(numbers))
  known <- as.double(numbers[!is.na(numbers)])
  short <- sprintf("%.15g", known)
  back <- as.double(unlist(jsonlite::parse_json(paste0("[", paste(short, collapse = ","), "]"))))
  text[!is.na(numbers)] <- ifelse(back == known, short, sprintf("%.17g", known))
  text
}

range_text <- function(first, last) ifelse(first == last, as.character(first), paste0(first, "-", last))

is_text <- function(value) is.character(value) && length(value) == 1 && !is.na(value) && nzchar(value)

full_path <- function(path, argument) {
  if (!is_text(path)) refuse(paste(argument, "must be one path."), "Give it as a string.")
  if (file.exists(path)) return(normalizePath(path, winslash = "/"))
  path <- path.expand(path)
  if (dirname(path) == path) path else paste0(sub("/$", "", full_path(dirname(path), argument)), "/", basename(path))
}
