result_tables <- c(
  "cv_curve", "repeats", "selection", "coefficients", "path", "path_coefficients", "predictions",
  "significance", "sets", "intervals", "effects", "curves", "contrasts", "calibration"
)

# Everything is read into the object, so that it outlives the folder.
read_results <- function(folder, names) {
  read <- function(file) if (file.exists(file.path(folder, file))) read_text(file.path(folder, file))
  tables <- lapply(stats::setNames(nm = result_tables), function(table) {
    text <- read(paste0(table, ".csv"))
    if (!is.null(text)) parse_table(text, names)
  })
  summary <- jsonlite::parse_json(read("summary.json"), simplifyVector = TRUE)
  summary[c("warning_parts", "printed_parts")] <- NULL
  c(tables, list(summary = summary, model = read("model.json"), all_models = read("path_models.json"), report = read("report.html")))
}

# The run's table and warnings in R's terms. An earlier build of the program gives no parts, and what it printed stands.
read_messages <- function(folder, printed, is_kept) {
  summary <- jsonlite::parse_json(read_text(file.path(folder, "summary.json")))
  if (is.null(summary[["printed_parts"]])) {
    return(list(printed = printed))
  }
  list(
    printed = paste0(in_r_terms(summary[["printed_parts"]]), if (is_kept) paste0("\nResults are in ", path.expand(folder), "\n")),
    warnings = vapply(summary[["warning_parts"]], in_r_terms, "")
  )
}

read_text <- function(path) {
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}

write_text <- function(text, path) {
  writeBin(charToRaw(text), path)
  path
}

parse_table <- function(text, names) {
  table <- utils::read.csv(text = text, colClasses = "character", na.strings = character(), check.names = FALSE)
  table[] <- Map(function(cells, heading) {
    is_words <- heading %in% c("column", "fit", "at", "variable", if (!"predicted" %in% names(table)) "group")
    if (!is_words && all(grepl("^(-?(0|[1-9][0-9]*)(\\.[0-9]+)?(E[-+]?[0-9]+)?|NA|-?Inf)$", cells))) {
      parse_numbers(cells)
    } else if (!is_words && all(cells %in% c("true", "false"))) {
      cells == "true"
    } else {
      # The program shields spreadsheets from a name such as -1 with an apostrophe.
      is_shielded <- grepl("^' *[-=+@\t\r]", cells) & !cells %in% names
      substring(cells, 1 + is_shielded)
    }
  }, table, names(table))
  table
}

# as.numeric() misses the nearest double for some numbers of 16 or 17 digits, and jsonlite's parser does not.
parse_numbers <- function(cells) {
  parse_array(paste0("[", paste(cells, collapse = ","), "]"))
}

parse_array <- function(text) {
  # gsub() copies a long text even where it finds nothing.
  respell <- function(text, from, to) if (grepl(from, text, fixed = TRUE)) gsub(from, to, text, fixed = TRUE) else text
  as.double(jsonlite::parse_json(respell(respell(text, "NA", "null"), "Inf", "1e999"), simplifyVector = TRUE))
}

# A table that is all numbers. It may be long, so its bytes are made a JSON array in place.
parse_predictions <- function(text) {
  bytes <- charToRaw(text)
  ends <- grepRaw("\n", bytes, fixed = TRUE, all = TRUE)
  headings <- strsplit(rawToChar(bytes[seq_len(ends[1] - 1)]), ",", fixed = TRUE)[[1]]
  bytes[ends] <- charToRaw(",")
  bytes[seq_len(ends[1])] <- charToRaw(" ")
  bytes[c(1, length(bytes))] <- charToRaw("[]")
  cells <- parse_array(rawToChar(bytes))
  as.data.frame(matrix(cells, ncol = length(headings), byrow = TRUE, dimnames = list(NULL, headings)))
}
