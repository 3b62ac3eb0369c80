#!/usr/bin/env bash
# Builds the linux-x64 or linux-arm64 archive and its wheel, and runs them where no .NET is to be found. Then it lints the R
# and Python code, and runs both packages' tests on them, as installed outside the checkout. .ci/run lists what it needs.
#
#   tests/clients.sh [FOLDER]    FOLDER gets the tests' results, as JUnit files
#
# ARCHIVES names a folder in which scripts/archives.py has already built both. NEWEST_PYTHON names a second interpreter to test
# with, which has pytest, polars, pyarrow, pandas and scikit-learn. Without it, the tests of polars and Arrow data may skip.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$scratch"' EXIT
fail() { echo "clients: $*" >&2; exit 1; }

mkdir -p "${1:-$scratch}"
results=$(realpath "${1:-$scratch}")
archives=$(realpath -m "${ARCHIVES:-$scratch/archives}")
platform=linux-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')
# Debian's Python packages belong to Debian's interpreter.
python=${PYTHON:-/usr/bin/python3}
unset "${!VGPENCR_@}"
export LC_ALL=C.UTF-8 PYTHONDONTWRITEBYTECODE=1

lint() {
    cd "$root"
    "$python" -m flake8
    "$python" -m mypy
    "$python" -m pytest -q --tb=short -p no:cacheprovider --junitxml "$results/scripts.xml" scripts
    mkdir "$scratch/lint"
    R CMD INSTALL --library="$scratch/lint" clients/r >/dev/null 2>&1
    R_LIBS=$scratch/lint Rscript -e '
        lints <- lintr::lint_package("clients/r")
        invisible(lapply(lints, print))
        quit(status = length(lints) > 0)'
}

# A launcher that looked for a runtime would search only the empty folder.
without_dotnet() {
    env -i PATH="$scratch/bin" HOME="$scratch" LC_ALL=C.UTF-8 DOTNET_ROOT="$scratch/bin" COREHOST_TRACE=1 \
        COREHOST_TRACEFILE="$scratch/host.log" "$@"
}

test_archive() {
    cd "$program"
    without_dotnet ./vgpencr cv examples/additive.csv --formula 'y ~ ns(., df=4)' --repeats 5 --out "$scratch/example" > "$scratch/printed"
    diff <(sed -n '/^200 rows/,/^```/p' "$root/README.md" | sed '$d') <(head -n -2 "$scratch/printed") || fail "the README shows another result"
    grep -q 'Detected self-contained\|Executing as a self-contained' "$scratch/host.log" || fail "the archive is not self-contained"
    without_dotnet ./vgpencr design "$root/tests/Core.Tests/Tables/Samples/groups.parquet" --formula 'y ~ x' >/dev/null
    without_dotnet ./vgpencr scale examples/additive.csv --formula 'y ~ z1 + z2' --workers 1 --quiet --out "$scratch/scale" >/dev/null
}

test_python() {
    cd "$scratch"
    "$python" -m venv --system-site-packages --without-pip venv
    "$python" -m pip --python venv/bin/python install --quiet --no-index "$archives"/*manylinux*"$(uname -m)".whl
    cp -r "$root/clients/python/tests" python-tests
    local pytest=(-m pytest -q --tb=short -rs -p no:cacheprovider python-tests)
    without_dotnet COREHOST_TRACE=0 venv/bin/python "${pytest[@]}" --junitxml "$results/python.xml" \
        ${NEWEST_PYTHON:+--ignore python-tests/test_tables.py} &
    local oldest=$!
    if [[ -n ${NEWEST_PYTHON-} ]]; then
        "$NEWEST_PYTHON" -c 'import polars, pyarrow'
        without_dotnet COREHOST_TRACE=0 PYTHONPATH="$(echo "$scratch"/venv/lib/python*/site-packages)" "$NEWEST_PYTHON" "${pytest[@]}" \
            --junitxml "$results/python-newest.xml"
    fi
    wait "$oldest"
}

test_r() {
    cd "$scratch"
    export PATH=$program:$PATH
    R CMD build "$root/clients/r" >/dev/null
    # The check and remotes would otherwise ask a public repository about the packages that this one needs.
    export R_PROFILE_USER=$scratch/profile.R
    echo 'options(repos = c(CRAN = "file://'"$scratch"'/repository"))' > profile.R
    mkdir -p repository/src/contrib && touch repository/src/contrib/PACKAGES
    JUNIT_FILE=$results/r.xml R CMD check --no-manual vgpencr_*.tar.gz > check.log 2>&1 || true
    grep -qx 'Status: OK' check.log || { cat check.log vgpencr.Rcheck/tests/*.fail; fail "R CMD check is not clean"; }
    grep -q 'SKIP 0' vgpencr.Rcheck/tests/testthat.Rout || fail "some R tests were skipped"

    mkdir from-git
    R_LIBS=$scratch/from-git Rscript -e '
        remotes::install_git(commandArgs(TRUE), subdir = "clients/r", git = "external", dependencies = FALSE, quiet = TRUE)
        fit <- vgpencr::cv_vgpencr(mpg ~ wt + hp, mtcars)
        stopifnot(cor(predict(fit, mtcars), mtcars$mpg) > 0.8)' "file://$root"
    echo "R CMD check: OK"
}

(lint) > "$scratch/lint.log" 2>&1 &
linting=$!
[[ -n ${ARCHIVES-} ]] || "$python" "$root/scripts/archives.py" "$platform" --wheels --out "$archives"
mkdir "$scratch/bin"
tar -xzf "$archives"/vgpencr-*-"$platform".tar.gz -C "$scratch"
program=$(echo "$scratch"/vgpencr-*-"$platform")

(test_python) > "$scratch/python.log" 2>&1 &
testing_python=$!
(test_archive; test_r) > "$scratch/r.log" 2>&1 &
testing_r=$!
status=0
for job in $linting $testing_python $testing_r; do
    wait "$job" || status=1
done
cat "$scratch"/{lint,r,python}.log
((status == 0)) || fail "failed"
echo "clients: passed"
