#!/usr/bin/env bash
# Packs the project, installs both tools outside the checkout and runs a job on them, then builds the library's example
# against the library's package.
#
#   tests/packages.sh            packs this checkout
#   tests/packages.sh --clone    packs a fresh clone of its last commit
#
# Further arguments replace the job's own, as in: tests/packages.sh "$PWD/data.csv" --job "$PWD/job.toml"
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$scratch"' EXIT
fail() { echo "packages: $*" >&2; exit 1; }

if [[ ${1-} == --clone ]]; then
    shift
    git clone --quiet "file://$root" "$scratch/clone"
    root=$scratch/clone
fi
(($#)) || set -- "$root/examples/additive.csv" --formula 'y ~ ns(., df=4)' --repeats 3

cd "$root"
dotnet pack -c Release --verbosity quiet -p:PackageOutputPath="$scratch/feed"
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' Directory.Build.props)
cd "$scratch"
diff <(printf "%s.$version.nupkg\n" VgpencrCluster{,.Core,.Worker} | sort) <(ls feed | sort) || fail "these are not the three packages"
# The tools hold the Parquet reader, for six platforms.
[[ -z $(find feed -size +16M -name "VgpencrCluster.Core.*") ]] || fail "the library is larger than 16 MB"
[[ -z $(find feed -size +60M) ]] || fail "a tool is larger than 60 MB"
du -h feed/*

# An image is built without git, and must still tell other source by its version.
mkdir image
git -C "$root" ls-files -z src 'Directory.*.props' | (cd "$root" && xargs -0 cp --parents -t "$scratch/image")
image_version() { dotnet msbuild image/src/Shared -t:AddSourceRevisionToInformationalVersion -getProperty:InformationalVersion; }
before=$(image_version)
[[ $before == "$version+"?* && $(image_version) == "$before" ]] || fail "a build without git has the version $before"
echo >> image/src/Core/Library/Vgpencr.cs
[[ $(image_version) != "$before" ]] || fail "builds of different source have the same version"

# From here on, packages come from local folders only, and none of ours enters the user's cache.
restored=$(dotnet nuget locals global-packages --list | sed 's/^[^ ]* //')
export NUGET_PACKAGES=$scratch/cache
export DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(realpath "$(command -v dotnet)")")}
echo '<configuration><packageSources><clear/><add key="feed" value="feed"/></packageSources></configuration>' > nuget.config
for package in VgpencrCluster VgpencrCluster.Worker; do
    dotnet tool install "$package" --tool-path tools --configfile nuget.config
done

bundled=$(find tools/.store/vgpencrcluster -name vgpencr-worker.dll)
[[ -f ${bundled%.dll}.deps.json ]] || fail "vgpencr's own worker has no deps file"
dotnet "$bundled" --version

tools/vgpencr design "$root/tests/Core.Tests/Tables/Samples/groups.parquet" --formula 'y ~ x' > design.csv || fail "Parquet is not read"

# Below the range from which the system hands out ports of its own.
address=127.0.0.1:$((20000 + RANDOM % 10000))
tools/vgpencr-worker --join "$address" --slots 1 &
worker=$!
tools/vgpencr cv "$@" --slots 0 --listen "$address" --worker-timeout 120 --out results
wait "$worker" || fail "the worker did not exit cleanly"
grep -q '"address": "127.0.0.1:' results/summary.json || fail "no worker is on record"
grep -q '<svg' results/report.html || fail "the report has no plots"

mkdir consumer
cp "$root/examples/LibraryExample/Program.cs" consumer
cat > consumer/consumer.csproj <<END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>$restored</RestoreAdditionalProjectSources>
    <NoWarn>NU1603</NoWarn>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="VgpencrCluster.Core" Version="$version" />
  </ItemGroup>
</Project>
END
dotnet run -c Release --project consumer | tee consumer.txt
grep -q '^diet is selected' consumer.txt || fail "the library's example missed its true group"
[[ -z $(find consumer/bin -name 'ParquetSharp*' -o -name 'ExcelDataReader*') ]] || fail "the library brings a reader of files along"
echo "packages: passed"
