#!/usr/bin/env bash
# Tries the library as a new user would: installs it into the local Maven repository, and runs a
# plain JPA application and a Spring Boot application on it outside the checkout.
#
# Usage: scripts/try-from-clone.sh [git URL]     clones it first (default: this repository's commits)
#        scripts/try-from-clone.sh --jars        takes the jars that `mvn package` has built here
set -euo pipefail

root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
url=${1:-file://$root}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
bin=${JAVA_HOME:+$JAVA_HOME/bin/}

fail() {
  echo "try-from-clone: $*" >&2
  exit 1
}

install_file() {
  (cd "$work" && mvn -B -q org.apache.maven.plugins:maven-install-plugin:3.1.4:install-file "$@")
}

echo "Installing from $url"
if [[ $url == --jars ]]; then
  install_file -Dfile="$root/pom.xml" -DpomFile="$root/pom.xml"
  for module in pg-signature-functions signature-interceptor transparent-cache-engine hibernate-transparent-region; do
    jar=$root/$module/target/$module-0.1.0-SNAPSHOT
    install_file -Dfile="$jar.jar" -DpomFile="$root/$module/pom.xml" -Dsources="$jar-sources.jar" -Djavadoc="$jar-javadoc.jar"
  done
else
  root=$work/clone
  git -c advice.detachedHead=false clone --quiet "$url" "$root"
  (cd "$root" && mvn -B -q -pl hibernate-transparent-region -am -Dmaven.test.skip install)
fi
cp -R "$root/scripts/plain-jpa-app" "$work/app"
cp -R "$root/scripts/spring-app" "$work/spring"
cp -R "$root/consumer-tests/src" "$work/spring/src"
# This application has neither of the optional modules, nor Spring Security.
rm -r "$work"/spring/src/test/java/dev/transparentcache/consumer/{storefront,StorefrontTest.java,CornersTest.java,EdgesTest.java}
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

echo "Testing the Spring application"
cd "$work/spring"
mvn -B -ntp test -Dtest=GarageTest,SeveralContextsTest -Down.jsqlparser=true -DargLine=-XX:TieredStopAtLevel=1 \
  > log.txt 2>&1 || fail "$(tail -n 100 log.txt)"
grep 'Tests run:' log.txt
echo "OK"
