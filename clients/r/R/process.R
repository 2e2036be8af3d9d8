chub_path <- function() {
  given <- getOption("chubmackerel.chub", Sys.getenv("CHUB_PATH"))
  found <- if (identical(given, "")) unname(Sys.which("chub")) else path.expand(as.character(given)[1])
  if (dir.exists(found)) found <- file.path(found, if (on_windows()) "chub.exe" else "chub")
  if (!file.exists(found)) {
    fail(paste0(
      if (nzchar(found)) paste0("There is no ", found, ".") else "chub is not on the PATH.",
      "\n  Give its path in options(chubmackerel.chub = ...) or in the environment variable CHUB_PATH."
    ), "chub_not_found")
  }
  normalizePath(found, winslash = "/")
}

chub_command <- function(...) {
  arguments <- c(...)
  if (length(arguments) == 0 || anyNA(arguments) || !is.null(names(arguments))) {
    refuse("The command's words must be given without names or NA.", "Write them as in chub_command(\"list\", \"--redis\", address).")
  }
  arguments <- as.character(arguments)
  ended <- run_process(arguments)
  on_cluster <- any(grepl("^--redis(=|$)", arguments)) ||
    arguments[1] %in% c("submit", "list", "status", "watch", "fetch", "cancel", "delete")
  if (!ended$status %in% c(0, 3)) fail_as_chub(ended$status, ended$error, on_cluster)
  if (ended$status == 3) warn("Some fit did not converge. Do not use its numbers.", "chub_not_converged")
  if ("--json" %in% arguments) simplified(parse_lines(ended$output)) else ended$output
}

on_windows <- function() .Platform$OS.type == "windows"

# Passes on chub's messages as they come. If R leaves early, for an interrupt or any other reason, chub is stopped.
run_process <- function(arguments) {
  job <- start_job(arguments)
  on.exit(end_job(job))
  said <- 0
  warnings <- character()
  repeat {
    has_ended <- file.exists(job$status)
    lines <- whole_lines(job$err)
    is_error <- cumsum(startsWith(lines, "error: ")) > 0
    for (line in lines[!is_error & seq_along(lines) > said]) {
      if (startsWith(line, "warning: ")) warnings <- c(warnings, substring(line, 10)) else tell(line)
    }
    said <- length(lines)
    if (has_ended) break
    if (!file.exists(job$pid) && Sys.time() > job$deadline) fail("Rscript did not start chub within a minute.")
    Sys.sleep(0.05)
  }
  for (text in warnings) warn(text)
  list(status = as.integer(readLines(job$status)), output = whole_lines(job$out), error = lines[is_error])
}

start_job <- function(arguments) {
  program <- chub_path()
  folder <- tempfile("chub-job-")
  dir.create(folder)
  saveRDS(list(program = program, arguments = arguments, directory = getwd()), file.path(folder, "job.rds"))

  # Under R CMD check this names a file that every new R would fail to read.
  tests <- Sys.getenv("R_TESTS")
  Sys.unsetenv("R_TESTS")
  on.exit(if (nzchar(tests)) Sys.setenv(R_TESTS = tests))
  script <- system.file("supervise.R", package = "chubmackerel")
  system2(file.path(R.home("bin"), "Rscript"), c("--vanilla", "--default-packages=base", shQuote(c(script, folder))), wait = FALSE)
  files <- c("pid", "status", "out", "err")
  c(list(folder = folder, deadline = Sys.time() + 60), structure(as.list(file.path(folder, files)), names = files))
}

# chub stores each outcome as it is computed, so the run resumes however it is stopped.
end_job <- function(job) {
  wait_until(function() file.exists(job$status) || length(whole_lines(job$pid)) > 0, seconds = 10)
  pid <- whole_lines(job$pid)
  if (!file.exists(job$status) && length(pid) == 1) {
    if (on_windows()) {
      system2("taskkill", c("/F", "/T", "/PID", pid), stdout = FALSE, stderr = FALSE)
    } else {
      tools::pskill(as.integer(pid), tools::SIGTERM)
      if (!wait_until(function() file.exists(job$status), seconds = 10)) tools::pskill(as.integer(pid), tools::SIGKILL)
      wait_until(function() file.exists(job$status), seconds = 2)
    }
  }
  unlink(job$folder, recursive = TRUE)
}

wait_until <- function(holds, seconds) {
  deadline <- Sys.time() + seconds
  while (!holds() && Sys.time() < deadline) Sys.sleep(0.05)
  holds()
}

# Of a file that is still being written, and so may end within a line or a character.
whole_lines <- function(path) {
  size <- file.size(path)
  bytes <- if (isTRUE(size > 0)) tryCatch(suppressWarnings(readBin(path, "raw", size)), error = function(busy) raw()) else raw()
  text <- iconv(rawToChar(bytes[seq_len(max(0, which(bytes == as.raw(10))))]), "UTF-8", "UTF-8", sub = "byte")
  strsplit(text, "\r?\n")[[1]]
}
