# Writes columns as a frame file, which carries every bit of a double and the order of a factor's levels.
write_frame <- function(columns, rows, path) {
  encoded <- lapply(columns, encode_column, rows)
  fields <- Map(function(name, column) c(list(name = name), column$field), as_utf8(names(columns)), encoded)
  header <- list(rows = as.integer(rows), columns = unname(fields))
  header <- charToRaw(as_utf8(jsonlite::toJSON(header, auto_unbox = TRUE)))
  connection <- file(path, "wb")
  on.exit(close(connection))
  # R only warns of a full disk.
  withCallingHandlers(
    {
      writeBin(c(as.raw(0x89), charToRaw("FRAME"), as.raw(0:1)), connection)
      writeBin(length(header), connection, endian = "little")
      writeBin(header, connection)
      for (column in encoded) {
        writeBin(as.double(column$cells), connection, endian = "little")
      }
    },
    warning = function(warning) refuse("error", "Cannot write ", path, ": ", conditionMessage(warning))
  )
  path
}

encode_column <- function(values, rows) {
  content <- unusable_content(values, rows)
  if (!is.null(content)) {
    return(list(field = list(holds = content)))
  }
  values <- without_missing_codes(values)
  if (is.factor(values)) {
    labels <- levels(values)
    list(field = list(levels = I(as_utf8(replace(labels, is.na(labels), "<NA>")))), cells = as.integer(values) - 1L)
  } else if (is.logical(values)) {
    list(field = list(texts = c("FALSE", "TRUE")), cells = unclass(values))
  } else if (is.character(values)) {
    texts <- unique(as.character(values[!is.na(values)]))
    list(field = list(texts = I(as_utf8(texts))), cells = match(values, texts) - 1L)
  } else {
    list(cells = unclass(values))
  }
}

# SPSS's user-missing codes are read from the attributes, since is.na() knows them only while haven is loaded.
without_missing_codes <- function(values) {
  if (!inherits(values, c("haven_labelled", "labelled_spss"))) {
    return(values)
  }
  cells <- as.vector(unclass(values))
  is_code <- cells %in% attr(values, "na_values")
  range <- attr(values, "na_range")
  if (!is.null(range)) {
    is_code <- is_code | (cells >= range[1] & cells <= range[2])
  }
  replace(cells, which(is_code), NA)
}

# The program refuses such a column only if the formula uses it. A class may have its own length(), so the bare cells are counted.
unusable_content <- function(values, rows) {
  if (inherits(values, c("Date", "POSIXt", "dates", "Period", "Interval"))) {
    "dates or times"
  } else if (inherits(values, "Surv")) {
    "a Surv object"
  } else if (inherits(values, "integer64")) {
    "64-bit integers"
  } else if (is.list(values) || isS4(values) && !is.atomic(values) || length(unclass(values)) != rows) {
    "several values in each row"
  } else if (!typeof(values) %in% c("logical", "integer", "double", "character")) {
    paste(typeof(values), "values")
  }
}

# In the C locale R knows no encoding for bytes beyond ASCII, and enc2utf8() would spell them out.
as_utf8 <- function(texts) {
  texts <- as.character(texts)
  is_unmarked <- Encoding(texts) == "unknown" & validUTF8(texts)
  if (any(is_unmarked) && !l10n_info()$`Latin-1`) {
    Encoding(texts[is_unmarked]) <- "UTF-8"
  }
  enc2utf8(replace(texts, is.na(texts), "NA"))
}
