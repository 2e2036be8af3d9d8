library(chubmackerel)

# The condition, which must have a class and a message with some text.
expect_condition <- function(code, class, text = "") {
  found <- tryCatch({
    suppressMessages(code)
    NULL
  }, error = identity, warning = identity)
  if (!inherits(found, class) || !grepl(text, conditionMessage(found), fixed = TRUE)) {
    stop("Expected a ", class, " with \"", text, "\", but got: ", if (is.null(found)) "none" else conditionMessage(found))
  }
  invisible(found)
}

expect_refusal <- function(code, text) expect_condition(code, "chub_input_error", text)

expect_same <- function(actual, expected) {
  if (!identical(actual, expected)) stop(paste(c("Expected", deparse(expected), "but got", deparse(actual)), collapse = "\n"))
}

need_chub <- function() {
  tryCatch(invisible(chub_path()), chub_not_found = function(absent) {
    if (nzchar(Sys.getenv("CI"))) stop(absent)
    message("Skipped: ", conditionMessage(absent))
    quit()
  })
}

# The stock that chub init writes, as a list without its diagnostics and advice.
example_study <- function() {
  folder <- tempfile()
  suppressMessages(chub_command("init", folder))
  read <- function(name) as.matrix(read.csv(file.path(folder, paste0(name, ".csv")), row.names = 1, check.names = FALSE))
  list(
    data = list(
      catch = read("catch"), weight = read("weight"), maturity = read("maturity"), indices = read("indices"),
      natural_mortality = 0.5, years = 2000:2022
    ),
    index = list(egg = list(measures = "ssb"), `summer-age0` = list(measures = "numbers", ages = 0))
  )
}
