# A study as the text of its files, by their paths. Each key has a line of its own, in the order of the list.
study_files <- function(study) {
  if (!is.list(study) || is.data.frame(study) || is.null(names(study))) {
    refuse("The study must be a named list.", "Give its sections, as in list(data = list(...), index = list(...)).")
  }
  writer <- new.env()
  writer$root <- study_schema()
  writer$files <- list()
  lines <- toml_lines(study, character(), list(writer$root), writer)
  c(list(study.toml = lines), writer$files)
}

toml_lines <- function(value, path, forms, writer) {
  if (!is_keyed(value)) return(paste(toml_path(path), "=", toml_value(value, path, forms, writer)))
  keys <- keys_of(value, path)
  unlist(lapply(seq_along(keys), function(i) toml_lines(value[[i]], c(path, keys[i]), forms_of_key(forms, keys[i], writer$root), writer)))
}

is_table <- function(value) is.data.frame(value) || length(dim(value)) > 1

is_keyed <- function(value) length(names(value)) > 0 && !is_table(value) && !inherits(value, c("chub_files", "AsIs"))

keys_of <- function(value, path) {
  keys <- as_utf8(names(value))
  where <- if (length(path) == 0) "The study" else toml_path(path)
  if (anyNA(keys) || !all(nzchar(keys))) refuse(paste(where, "has items both with and without names."), "Name all of them or none.")
  if (anyDuplicated(keys)) refuse(paste0(where, " has \"", keys[anyDuplicated(keys)], "\" twice."), "Keep one of the two.")
  keys
}

toml_value <- function(value, path, forms, writer) {
  if (is.null(value)) refuse(paste(toml_path(path), "is NULL."), "Give it a value, or leave it out.")
  if (inherits(value, "chub_files")) return(toml_text(add_files(value, path, writer)))
  if (is_table(value)) return(toml_text(add_files(chub_files(csv_lines(value, toml_path(path)), ".csv"), path, writer)))
  if (is_keyed(value)) {
    keys <- keys_of(value, path)
    values <- Map(function(item, key) toml_value(item, c(path, key), forms_of_key(forms, key, writer$root), writer), value, keys)
    return(paste0("{ ", paste(toml_keys(keys), "=", unlist(values), collapse = ", "), " }"))
  }
  if (!is.list(value)) return(toml_vector(value, path, forms, writer))
  if (length(value) == 0 && !takes(forms, "array")) "{}" else toml_array(value, path, forms, writer)
}

toml_array <- function(items, path, forms, writer) {
  forms <- forms_of_items(forms, writer$root)
  paste0("[", paste(vapply(unclass(items), toml_value, "", path, forms, writer), collapse = ", "), "]")
}

toml_vector <- function(value, path, forms, writer) {
  is_list <- inherits(value, "AsIs")
  value <- plain_vector(value, toml_path(path))
  if (is_list || length(value) == 0) return(toml_array(value, path, forms, writer))
  if (stands_alone(forms, value)) return(toml_scalar(value, toml_path(path)))
  if (is_range(forms, value)) return(toml_text(range_text(min(value), max(value))))
  toml_array(value, path, forms, writer)
}

plain_vector <- function(value, where) {
  if (is.factor(value)) value <- as.character(value)
  if (!(is.character(value) || is.numeric(value) || is.logical(value))) {
    refuse(paste0(where, " is of class ", class(value)[1], "."), "Give numbers, text, TRUE or FALSE, a list, a matrix or a data frame.")
  }
  if (anyNA(value)) refuse(paste(where, "has NA, which only a table can hold."), "Give a value, or leave the key out.")
  as.vector(value)
}

toml_scalar <- function(value, where) {
  if (is.character(value)) return(toml_text(value))
  if (is.logical(value)) return(tolower(value))
  if (value == round(value) && abs(value) < 2^63) sprintf("%.0f", value) else number_text(value, where)
}

toml_text <- function(text) {
  vapply(as_utf8(text), function(one) {
    codes <- utf8ToInt(one)
    letters <- intToUtf8(codes, multiple = TRUE)
    letters[codes %in% c(34, 92)] <- paste0("\\", letters[codes %in% c(34, 92)])
    letters[codes < 32 | codes == 127] <- sprintf("\\u%04X", codes[codes < 32 | codes == 127])
    paste0("\"", paste(letters, collapse = ""), "\"")
  }, "", USE.NAMES = FALSE)
}

toml_keys <- function(keys) ifelse(grepl("\\A[A-Za-z0-9_-]+\\z", keys, perl = TRUE), keys, toml_text(keys))

toml_path <- function(path) paste(toml_keys(path), collapse = ".")
