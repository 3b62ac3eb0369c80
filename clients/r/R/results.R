result_tables <- c(
  "cv_curve", "repeats", "selection", "coefficients", "path", "path_coefficients", "predictions",
  "significance", "intervals", "effects"
)

# Everything is read into the object, so that it outlives the folder.
read_results <- function(folder, names) {
  read <- function(file) if (file.exists(file.path(folder, file))) read_text(file.path(folder, file))
  tables <- lapply(stats::setNames(nm = result_tables), function(table) {
    text <- read(paste0(table, ".csv"))
    if (!is.null(text)) parse_table(text, names)
  })
  summary <- jsonlite::parse_json(read("summary.json"), simplifyVector = TRUE)
  c(tables, list(summary = summary, model = read("model.json"), report = read("report.html")))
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
    if (!heading %in% c("group", "column") && all(grepl("^(-?[0-9][-+.0-9E]*|NA|-?Inf)$", cells))) {
      parse_numbers(cells)
    } else if (!heading %in% c("group", "column") && all(cells %in% c("true", "false"))) {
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
  json <- gsub("Inf", "1e999", gsub("NA", "null", paste(cells, collapse = ","), fixed = TRUE), fixed = TRUE)
  as.double(jsonlite::parse_json(paste0("[", json, "]"), simplifyVector = TRUE))
}

# A table that is all numbers, and may be long.
parse_predictions <- function(text) {
  end <- regexpr("\n", text, fixed = TRUE)
  headings <- strsplit(substr(text, 1, end - 1), ",", fixed = TRUE)[[1]]
  cells <- parse_numbers(gsub("\n", ",", substr(text, end + 1, nchar(text) - 1), fixed = TRUE))
  as.data.frame(matrix(cells, ncol = length(headings), byrow = TRUE, dimnames = list(NULL, headings)))
}
