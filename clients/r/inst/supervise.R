# Runs chub for an R session that goes on meanwhile. Base R gives neither the process id nor the exit status of a program that it does
# not wait for, so this leaves both in the job's folder.
setwd(commandArgs(trailingOnly = TRUE))
job <- readRDS("job.rds")
folder <- getwd()
at <- function(name) file.path(folder, name)

# exec hands the shell's id on to chub.
on_unix <- function() {
  words <- shQuote(c("-c", "echo $$ > \"$0\"; exec \"$@\"", at("pid"), job$program, job$arguments))
  system2("/bin/sh", words, stdout = at("out"), stderr = at("err"))
}

# R opens a redirected file so that nobody can read it meanwhile, and cmd does not. The command reaches cmd in a variable, within which it
# expands nothing. But cmd cannot quote a quote, or work in a network folder, and the progress then comes at the end.
on_windows <- function() {
  writeLines(as.character(Sys.getpid()), at("pid"))
  if (any(grepl("[\"\r\n]", job$arguments)) || grepl("^[/\\\\]{2}", job$directory)) {
    return(system2(job$program, shQuote(job$arguments), stdout = at("out"), stderr = at("err")))
  }
  paths <- shQuote(chartr("/", "\\", c(job$program, at("out"), at("err"))))
  Sys.setenv(CHUB_COMMAND = paste(c(paths[1], shQuote(job$arguments), ">", paths[2], "2>", paths[3]), collapse = " "))
  system2(Sys.getenv("COMSPEC", "cmd"), "/d /v:off /s /c \"%CHUB_COMMAND%\"")
}

status <- tryCatch({
  setwd(job$directory)
  if (.Platform$OS.type == "windows") on_windows() else on_unix()
}, error = function(cause) {
  cat("error: chub could not be run: ", conditionMessage(cause), "\n", sep = "", file = at("err"), append = TRUE)
  127L
}, interrupt = function(cause) 1L)
writeLines(as.character(status), at("ending"))
invisible(file.rename(at("ending"), at("status")))
