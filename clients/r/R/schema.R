# R cannot tell a number from a list of one, or a range from a list. chub's own schema of the study file says which a key takes.
schemas <- new.env()

study_schema <- function() {
  program <- chub_path()
  key <- paste(program, file.mtime(program))
  if (is.null(schemas[[key]])) schemas[[key]] <- parse_lines(chub_command("schema"))
  schemas[[key]]
}

# The forms that a value may have, from some schemas of it. A key that chub does not know has none, and chub will refuse it.
forms_of <- function(nodes, root) {
  Reduce(c, lapply(Filter(is.list, nodes), function(node) {
    if (!is.null(node[["$ref"]])) return(forms_of(list(root[["$defs"]][[basename(node[["$ref"]])]]), root))
    if (is.null(node[["anyOf"]])) list(node) else forms_of(node[["anyOf"]], root)
  }), list())
}

forms_of_key <- function(forms, key, root) {
  forms_of(c(lapply(forms, function(form) form[["properties"]][[key]]), lapply(forms, `[[`, "additionalProperties")), root)
}

forms_of_items <- function(forms, root) forms_of(lapply(forms, `[[`, "items"), root)

takes <- function(forms, type) any(vapply(forms, function(form) identical(form[["type"]], type), NA))

is_run <- function(value) is.numeric(value) && all(diff(value) == 1)

is_range <- function(forms, value) {
  is_run(value) && !takes(forms, "array") && any(vapply(forms, function(form) !is.null(form[["pattern"]]), NA))
}

stands_alone <- function(forms, value) length(value) == 1 && (!takes(forms, "array") || takes_alone(forms, value))

takes_alone <- function(forms, value) {
  choices <- Reduce(c, lapply(forms, `[[`, "enum"), list())
  any(vapply(choices, identical, NA, value)) || is.logical(value) ||
    if (is.character(value)) takes(forms, "string") else takes(forms, "number") || (value == round(value) && takes(forms, "integer"))
}
