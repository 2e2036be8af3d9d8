data_folder <- "study-data"
written_mark <- "# Written from R by chubmackerel, which replaces this file and those below."
file_mark <- "#   "

# The lines of one file with an extension, or a folder: a list of lines by file name.
chub_files <- function(content, extension = "") structure(list(content = content, extension = extension), class = "chub_files")

print.chub_files <- function(x, ...) {
  cat(if (is.list(x$content)) paste("A folder with", listed(names(x$content), most = 50)) else x$content, sep = "\n")
  invisible(x)
}

# Returns the path. Equal contents share a file, as they would in a study written by hand. No user's text is trusted as a file's name.
add_files <- function(files, path, writer) {
  for (known in writer$added) if (identical(known$files, files)) return(known$name)
  stem <- substr(gsub("[^a-z0-9_]+", "-", paste(path, collapse = "-"), perl = TRUE), 1, 60)
  name <- paste0(data_folder, "/", length(writer$added) + 1, "-", sub("-$", "", stem), files$extension)
  writer$added <- c(writer$added, list(list(files = files, name = name)))
  if (is.list(files$content)) {
    writer$files[paste0(name, "/", names(files$content))] <- files$content
  } else {
    writer$files[[name]] <- files$content
  }
  name
}

# The table keeps its layout: chub finds out which way the years run.
csv_lines <- function(table, where) {
  if (length(dim(table)) > 2) refuse(paste(where, "has more than two dimensions."), "Give one matrix.")
  has_labels <- if (is.data.frame(table)) .row_names_info(table) > 0 else !is.null(rownames(table))
  if (is.null(colnames(table)) || (!has_labels && grepl("^X?[0-9]+$", colnames(table)[1]))) {
    refuse(paste(where, "lacks the names of its rows or columns."), "Give it dimnames: the years, and the ages or the indices' names.")
  }
  columns <- lapply(seq_len(ncol(table)), function(j) {
    csv_cells(if (is.data.frame(table)) table[[j]] else table[, j], paste("Column", colnames(table)[j], "of", where))
  })
  if (has_labels) columns <- c(list(csv_text(rownames(table))), columns)
  c(paste(csv_text(c(if (has_labels) "", colnames(table))), collapse = ","), do.call(paste, c(columns, sep = ",")))
}

csv_cells <- function(values, where) {
  if (!is.atomic(values) || length(dim(values)) > 1) refuse(paste(where, "is not a plain vector."), "Give one value in each cell.")
  if (!is.numeric(values)) return(csv_text(as.character(values)))

  # The point of 1.234 might separate thousands, and that of 1.2340 cannot.
  sub("^(-?[0-9]{1,3}[.][0-9]{3})$", "\\10", number_text(values, where))
}

csv_text <- function(text) {
  text <- as_utf8(ifelse(is.na(text), "NA", text))
  ifelse(grepl("[,;\"\t\r\n]", text), paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\""), text)
}

chub_write <- function(study, dir = NULL) {
  files <- study_files(study)
  dir <- full_path(if (is.null(dir)) folder_for(files) else dir, "dir")
  path <- file.path(dir, "study.toml")
  earlier <- earlier_files(path)
  for (name in setdiff(names(files)[file.exists(file.path(dir, names(files)))], earlier)) {
    refuse(paste(file.path(dir, name), "was not written from R, and will not be overwritten."), "Choose another dir.")
  }
  unlink(file.path(dir, setdiff(earlier, "study.toml")), expand = FALSE)
  files$study.toml <- c(written_mark, paste0(file_mark, names(files)[-1], recycle0 = TRUE), files$study.toml)
  for (name in names(files)) {
    dir.create(dirname(file.path(dir, name)), showWarnings = FALSE, recursive = TRUE)
    tryCatch(
      write_utf8(files[[name]], file.path(dir, name)),
      warning = function(cause) refuse(paste0(conditionMessage(cause), "."), "Close the file, or choose a dir that you can write to.")
    )
  }
  invisible(path)
}

# An equal study gets the same folder, so that running it again resumes it.
folder_for <- function(files) {
  whole <- tempfile()
  on.exit(unlink(whole))
  write_utf8(unlist(files, use.names = FALSE), whole)
  file.path(tempdir(), paste0("chub-", substr(tools::md5sum(whole), 1, 12)))
}

earlier_files <- function(path) {
  lines <- if (file.exists(path)) read_utf8(path)
  if (!identical(lines[1], written_mark)) return(character())
  c("study.toml", substring(grep(paste0("^", file_mark, data_folder, "(/\\w[-.\\w]*)+$"), lines, value = TRUE, perl = TRUE), 5))
}
