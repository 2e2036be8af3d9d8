# Runs chub for an R session that goes on meanwhile. Base R gives neither the process id nor the exit status of a program that it does
# not wait for, so this leaves both in the job's folder.
setwd(commandArgs(trailingOnly = TRUE))
job <- readRDS("job.rds")
folder <- getwd()
at <- function(name) file.path(folder, name)
status <- tryCatch({
  setwd(job$directory)
  if (.Platform$OS.type == "windows") {
    writeLines(as.character(Sys.getpid()), at("pid"))
    system2(job$program, shQuote(job$arguments), stdout = at("out"), stderr = at("err"))
  } else {
    # exec hands the shell's id on to chub.
    words <- shQuote(c("-c", "echo $$ > \"$0\"; exec \"$@\"", at("pid"), job$program, job$arguments))
    system2("/bin/sh", words, stdout = at("out"), stderr = at("err"))
  }
}, error = function(cause) {
  cat("error: chub could not be run: ", conditionMessage(cause), "\n", sep = "", file = at("err"), append = TRUE)
  127L
}, interrupt = function(cause) 1L)
writeLines(as.character(status), at("ending"))
invisible(file.rename(at("ending"), at("status")))
