column_classes <- c(number = "numeric", integer = "integer", flag = "logical", text = "character")

chub_read <- function(out, tables = NULL) {
  out <- full_path(out, "out")
  run <- run_record(out)
  columns <- declared_columns(out)
  written <- if (is.null(run)) list.files(file.path(out, "tables")) else basename(grep("^tables/", unlist(run[["files"]]), value = TRUE))
  names <- intersect(columns$table, sub("[.]csv$", "", written))
  if (!"fits" %in% names) refuse(paste(out, "is not the output folder of a finished run."), "Give the folder that holds results.json.")
  for (name in setdiff(tables, names)) refuse(paste0("The run has no table \"", name, "\"."), paste0("It has ", listed(names, 100), "."))
  if (!is.null(tables)) names <- union("fits", tables)
  results <- lapply(names, function(name) read_table(file.path(out, "tables", paste0(name, ".csv")), columns[columns$table == name, ]))
  results <- structure(results, names = names, folder = out, sha256 = run[["sha256"]][["results.json"]], class = "chub_results")
  warn_of_fits(results$fits)
  results
}

chub_json <- function(results) {
  out <- if (inherits(results, "chub_results")) attr(results, "folder") else full_path(results, "results")
  run <- run_record(out)
  if (inherits(results, "chub_results") && !identical(run[["sha256"]][["results.json"]], attr(results, "sha256"))) {
    refuse(paste(out, "no longer holds these results."), "Run their study again, and give each study its own dir.")
  }
  path <- file.path(out, "results.json")
  if (!file.exists(path)) refuse(paste("There is no", path), "Give the output folder of a finished run.")
  simplified(parse_lines(read_utf8(path)))
}

# jsonlite's own simplifying would read the name "NA" as missing, and an array of nulls as logical.
simplified <- function(value) {
  if (!is.list(value)) return(if (is.null(value)) NA else value)
  if (length(value) == 0 || !is.null(names(value))) return(lapply(value, simplified))
  if (!any(vapply(value, is.list, NA))) {
    value[vapply(value, is.null, NA)] <- NA_real_
    return(unlist(value))
  }
  items <- lapply(value, simplified)
  is_matrix <- length(unique(lengths(items))) == 1 && all(vapply(items, is.numeric, NA))
  if (is_matrix) do.call(rbind, items) else items
}

# NULL for a folder that has lost its run.json.
run_record <- function(out) {
  if (file.exists(file.path(out, "CHUB-INCOMPLETE.txt"))) {
    refuse(paste(out, "holds parts of two runs: chub was stopped while it wrote them."), "Run the study again.")
  }
  path <- file.path(out, "run.json")
  run <- if (file.exists(path)) parse_lines(read_utf8(path))
  if (isTRUE(run[["format"]] > 1)) refuse(paste("A newer chub wrote", out), "Use the R package of that release.")
  run
}

# The releases before columns.csv all had the columns of earlier-columns.csv, or the first of them.
declared_columns <- function(out) {
  path <- file.path(out, "tables", "columns.csv")
  if (!file.exists(path)) path <- system.file("earlier-columns.csv", package = "chubmackerel")
  read_table(path, data.frame(column = c("table", "column", "type"), type = "text"))
}

read_table <- function(path, columns) {
  again <- "Run the study again, which reuses its stored fits."
  if (!file.exists(path)) refuse(paste(path, "is missing."), paste(again, "Or choose the tables to read."))
  header <- strsplit(readLines(path, n = 1, warn = FALSE), ",", fixed = TRUE)[1][[1]]
  types <- columns$type[match(header, columns$column)]
  if (length(header) == 0 || anyNA(types)) refuse(paste(path, "does not have the columns that chub wrote."), again)
  damaged <- function(cause) refuse(paste0(path, " is not as chub wrote it: ", conditionMessage(cause), "."), again)
  cells <- tryCatch(
    scan(
      path, lapply(column_classes[types], vector),
      sep = ",", quote = "\"", skip = 1, na.strings = character(), quiet = TRUE, multi.line = FALSE, encoding = "UTF-8"
    ),
    error = damaged, warning = damaged
  )
  cells[types == "text"] <- lapply(cells[types == "text"], plain_text)
  list2DF(structure(cells, names = header))
}

# Takes off the apostrophe that keeps a spreadsheet from running a name such as "-10%".
plain_text <- function(cells) {
  cells[!nzchar(cells)] <- NA
  guarded <- which(startsWith(cells, "'"))
  cells[guarded] <- sub("^'(?='*[\\h\\v]*[-=+@])", "", cells[guarded], perl = TRUE)
  cells
}

warn_of_fits <- function(fits) {
  failed <- !fits$converged & is.na(fits$nll)
  if (any(failed)) {
    reasons <- paste0(fits$scenario[failed], " (", fits$failure[failed], ")")
    warn(paste("There is no fit of", listed(reasons, 5)), c("chub_fit_failed", "chub_not_converged"), scenarios = fits$scenario[failed])
  }
  stopped <- fits$scenario[!fits$converged & !failed]
  if (length(stopped) > 0) {
    warn(paste0("The fit of ", listed(stopped), " did not converge. Do not use its numbers."), "chub_not_converged", scenarios = stopped)
  }
}

# A list would give pooled_closed_loop for an absent pooled.
`$.chub_results` <- function(x, name) {
  if (!name %in% names(x)) refuse(paste0("The results have no table \"", name, "\"."), paste0("They have ", listed(names(x), 100), "."))
  x[[name]]
}

print.chub_results <- function(x, ...) {
  cat("Results in ", attr(x, "folder"), "\n", sep = "")
  print(x$fits[c("scenario", "converged", "nll", "aic")], row.names = FALSE, max = 80, ...)
  cat(strwrap(paste("Tables:", listed(names(x), 100)), exdent = 2), sep = "\n")
  invisible(x)
}
