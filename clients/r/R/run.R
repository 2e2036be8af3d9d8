chub_run <- function(study, dir = NULL, out = NULL, workers = NULL, redis = NULL, id = NULL, tls = NULL, redis_ca = NULL,
                     timeout = NULL, tables = NULL) {
  path <- study_path(study, dir)
  out <- full_path(if (is.null(out)) paste0(sub("[.][^./]*$", "", path), "-results") else out, "out")
  options <- list(out = out, workers = workers, redis = redis, id = id, tls = tls, `redis-ca` = redis_ca, timeout = timeout)
  ended <- run_process(c("run", path, option_words(options)))
  if (!ended$status %in% c(0, 3)) fail_as_chub(ended$status, ended$error, on_cluster = !is.null(redis))
  chub_read(out, tables)
}

chub_check <- function(study, dir = NULL, quick = FALSE) {
  lines <- chub_command("check", study_path(study, dir), if (quick) "--quick")
  writeLines(lines)
  invisible(lines)
}

study_path <- function(study, dir) {
  if (!is.character(study)) return(chub_write(study, dir))
  if (!is.null(dir)) refuse("dir is where a list is written, but the study is a file already.", "Remove dir. out names the output folder.")
  full_path(study, "study")
}

option_words <- function(options) {
  options <- Filter(Negate(is.null), options)
  unlist(Map(function(name, value) {
    if (length(value) != 1 || is.na(value)) refuse(paste(name, "must be one value."), "Give one, or leave it out.")
    c(paste0("--", name), if (is.numeric(value)) number_text(value, name) else as.character(value))
  }, names(options), options), use.names = FALSE)
}
