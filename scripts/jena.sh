#!/bin/sh
# Installs Debian's Apache Jena, in which one test runs the criteria. Where that cannot be done, the test skips.
set -u
[ -e /usr/share/java/jena-arq.jar ] && exit 0
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq &&
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends libapache-jena-java >/dev/null &&
        exit 0
fi
echo "Jena is not installed (apt install libapache-jena-java): the test that needs it will skip" >&2
