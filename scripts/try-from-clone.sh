#!/usr/bin/env bash
# Tries the library as a new user would: clones it, installs it into the local Maven repository,
# and runs a plain JPA application on it outside the checkout. Only committed work is tried.
#
# Usage: scripts/try-from-clone.sh [git URL]     (default: this repository)
set -euo pipefail

url=${1:-file://$(git -C "$(dirname "$0")" rev-parse --show-toplevel)}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
bin=${JAVA_HOME:+$JAVA_HOME/bin/}

fail() {
  echo "try-from-clone: $*" >&2
  exit 1
}

echo "Installing from $url"
git -c advice.detachedHead=false clone --quiet "$url" "$work/clone"
(cd "$work/clone" && mvn -B -q -pl hibernate-transparent-region -am -Dmaven.test.skip install)
cp -R "$work/clone/scripts/plain-jpa-app" "$work/app"
rm -rf "$work/clone"

echo "Building the application"
cd "$work/app"
mvn -B -q compile dependency:build-classpath -Dmdep.outputFile=classpath.txt \
  dependency:tree -DoutputFile=tree.txt

echo "Checking the jars"
jars=()
while read -r jar; do jars+=("$jar"); done < <(tr ':' '\n' < classpath.txt | grep '/dev/transparentcache/')
[[ ${#jars[@]} -eq 4 ]] || fail "expected the four library jars, but found: ${jars[*]}"
for jar in "${jars[@]}"; do
  "${bin}jar" -xf "$jar" META-INF/MANIFEST.MF
  grep -q '^Automatic-Module-Name: dev\.transparentcache\.' META-INF/MANIFEST.MF || fail "$jar has no module name"
  grep -q '\.java$' <<< "$("${bin}jar" -tf "${jar%.jar}-sources.jar")" || fail "$jar has no sources"
  pages=$("${bin}jar" -tf "${jar%.jar}-javadoc.jar")
  grep -q '^index\.html$' <<< "$pages" || fail "$jar has no Javadoc"
  if [[ $jar == */hibernate-transparent-region-* ]]; then
    grep -q '/TransparentCache\.html$' <<< "$pages" || fail "the Javadoc lacks the API"
    ! grep '/internal/' <<< "$pages" || fail "the Javadoc shows internal packages"
  fi
done

# The library is the application's first dependency, so its subtree is the first run of "|" lines.
brought=$(awk 'NR > 2 { if (!/^\|/) exit; print }' tree.txt | grep -o '[a-z][^ ]*:[^ ]*' | cut -d: -f1,2)
grep -q ehcache <<< "$brought" || fail "could not read the dependency tree"
allowed='^(dev\.transparentcache:(transparent-cache-engine|signature-interceptor|pg-signature-functions)'
allowed+='|org\.ehcache:ehcache|javax\.cache:cache-api|org\.jspecify:jspecify'
allowed+='|org\.slf4j:slf4j-api)$'
! grep -Ev "$allowed" <<< "$brought" || fail "the library brings in the unexpected dependencies above"

echo "Running the application"
"${bin}java" -cp "target/classes:$(< classpath.txt)" example.Main 2> log.txt || fail "$(< log.txt)"
grep 'Transparent Cache is active' log.txt || fail "there was no start-up line"
echo "OK"
