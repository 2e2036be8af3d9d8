chub_condition <- function(classes, message, ...) {
  structure(class = c(classes, "condition"), list(message = message, call = NULL, ...))
}

fail <- function(message, class = NULL, ...) stop(chub_condition(c(class, "chub_error", "error"), message, ...))

warn <- function(message, class = NULL, ...) warning(chub_condition(c(class, "chub_warning", "warning"), message, ...))

tell <- function(line) message(chub_condition(c("chub_message", "message"), paste0(line, "\n")))

# Bad input that is found in R, and so has no file or line.
refuse <- function(problem, cure) {
  fail(
    paste0(problem, "\n  ", cure), "chub_input_error",
    file = NA_character_, line = NA_integer_, column = NA_integer_, problem = problem, cure = cure
  )
}

listed <- function(words, most = 20) {
  more <- if (length(words) > most) paste("and", length(words) - most, "more")
  paste(c(words[seq_len(min(most, length(words)))], more), collapse = ", ")
}

# chub's last words are "error: PLACE: PROBLEM" and, on the next line, the cure.
fail_as_chub <- function(status, lines, on_cluster) {
  message <- if (length(lines) > 0) sub("^error: ", "", paste(lines, collapse = "\n")) else paste0("chub ended with status ", status, ".")
  if (status == 2) fail_on_input(message)
  of_cluster <- on_cluster && (length(lines) == 0 || grepl("cluster|Redis|[Ss]ilo|[Ss]tudy|engine", message))
  class <- if (startsWith(message, "interrupted")) "chub_interrupted" else if (status == 1 && of_cluster) "chub_cluster_error"
  fail(message, class, status = status)
}

fail_on_input <- function(message) {
  lines <- strsplit(message, "\n", fixed = TRUE)[[1]]
  place <- regmatches(lines[1], regexec("^(.+?), line ([0-9]+)(?:, column ([0-9]+))?: (.*)$", lines[1], perl = TRUE))[[1]][-1]
  if (length(place) == 0) {
    # Without a line, only a path is a place: a bad option has none.
    place <- regmatches(lines[1], regexec("^((?:[A-Za-z]:)?[/\\\\].*?)()(): (.*)$", lines[1], perl = TRUE))[[1]][-1]
  }
  if (length(place) == 0) place <- c(NA, NA, NA, lines[1])
  line <- as.integer(place[2])
  fail(
    paste(c(message, quoted_line(place[1], line)), collapse = "\n"), "chub_input_error",
    status = 2L, file = place[1], line = line, column = as.integer(place[3]), problem = place[4],
    cure = paste(trimws(lines[-1]), collapse = " ")
  )
}

# Whoever wrote the study in R has never seen its lines.
quoted_line <- function(file, line) {
  if (is.na(line) || !endsWith(file, ".toml") || !file.exists(file)) return(NULL)
  text <- read_utf8(file)[line]
  if (!is.na(text)) paste0("  The line is: ", substr(text, 1, 200))
}
