# Writes the R files beside this script. Run it from this folder.
kinds <- data.frame(
  whole = c(1L, NA, 3L),
  fraction = c(0.5, NA, -2),
  text = c("São Tomé", NA, iconv("Müller", "UTF-8", "latin1")),
  spelt = as.character(c(10, NA, 30)),
  truth = c(TRUE, NA, FALSE),
  plain = factor(c("low", NA, "high")),
  ranked = factor(c("c", NA, "a"), levels = c("c", "b", "a"), ordered = TRUE),
  day = as.Date(c("2020-01-02", NA, "1959-12-31")),
  moment = as.POSIXct(c("2020-06-30 23:30", NA, "2020-01-01 00:15"), tz = "America/New_York"),
  stay = as.difftime(c(30, NA, 1), units = "hours"),
  row.names = c("Ash", "Elm", "Oak")
)
kinds$smokes <- structure(
  c(1, 9, 2), labels = c(yes = 1, no = 2), na_values = 9, label = "Smokes now",
  class = c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double")
)
kinds$scaled <- scale(1:3)
kinds$nested <- list(1, 1:2, "a")
kinds$block <- matrix(1:6, 3)
saveRDS(kinds, "kinds.rds")
saveRDS(kinds, "kinds_version_2.rds", version = 2, compress = "bzip2")

small <- data.frame(n = 1:2)
large <- data.frame(m = 1:5)
helper <- function() stop("this must never run")
delayedAssign("promised", stop("nor must this"))
save(small, helper, large, file = "several.rda", compress = "xz")
save(small, promised, file = "promise.rda", eval.promises = FALSE)
saveRDS(helper, "function.rds")
