#!/usr/bin/env bash
# Fails if the public package would break a program written against the released commit.
# Needs that commit in the clone's history.
set -euo pipefail
cd "$(dirname "$0")/.."

released=6350e2b
module=hibernate-transparent-region
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
jars=(-B -q -pl "$module" -am -Dmaven.test.skip -Dmaven.javadoc.skip -Dmaven.source.skip)

git archive "$released" | tar -x -C "$work"
(cd "$work" && mvn "${jars[@]}" package)
mvn "${jars[@]}" verify -Dreleased.jar="$work/$module/target/$module-0.1.0-SNAPSHOT.jar"
echo "The public API is compatible with $released"
