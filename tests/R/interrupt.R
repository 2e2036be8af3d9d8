# An interrupt of R alone, as an editor sends it, stops chub and leaves a run that resumes.
source("../../clients/r/tests/support/expect.R")
study <- example_study()
study$grid$m <- lapply(structure(0.3 + 1:12 / 100, names = 1:12), function(m) list(data = list(natural_mortality = m)))
study$diagnostics$jitter <- 2
study$report$scenarios <- "quick+1"
study$scenario <- list(quick = list())
endless <- study
endless$scenario$slow <- list(diagnostics = list(jitter = 20000))
dir <- tempfile()

ending <- tryCatch(
  withCallingHandlers(chub_run(endless, dir, workers = 1), chub_message = function(line) {
    if (grepl("^[1-9][0-9]* of 24 scenarios done", conditionMessage(line))) tools::pskill(Sys.getpid(), tools::SIGINT)
  }),
  interrupt = function(signal) "interrupted"
)

# A chub that still ran would hold the folder's lock.
expect_same(ending, "interrupted")
fit <- chub_run(study, dir, workers = 1)
stopifnot(nrow(fit$fits) == 12, jsonlite::fromJSON(file.path(attr(fit, "folder"), "run.json"))$units$reused > 0)
