# Runs a program, dumps it if it hangs, and has the inspector read what it left. All of it happens in the sandbox.
# Arguments: milliseconds, KiB of logs, createdump's option for the kind of dump (or "none"), the runtime's folder,
# the inspector's jobs, the largest dump to keep in KiB, and then the command.
time_ms=$1 most_kib=$2 kind=$3 framework=$4 jobs=$5 keep_dump_kib=$6
shift 6
own=/work/.reprobot dumps=/tmp/.dumps
mkdir -p $own/logs $dumps

"$@" >$own/stdout 2>$own/stderr &
program=$!

watch() {
  end=$(($(date +%s%3N) + time_ms)) grace=30000
  while sleep 0.1; do
    if [ "$(date +%s%3N)" -ge $end ]; then why=timeout
    elif [ "$(du -sk $own | cut -f1)" -gt "$most_kib" ]; then why=output-limit
    else continue; fi
    # If a dump of a crash or an exit is being written, it gets extra time to finish.
    if [ $why = timeout ] && [ $grace -gt 0 ] && [ -n "$(ls $dumps)" ]; then
      end=$((end + grace)) grace=0
      continue
    fi
    echo $why >$own/stopped
    target=$(cat $own/pid 2>/dev/null || echo $program)
    # Stopped first, so that the logs do not grow while the dump is taken.
    kill -STOP "$target"
    [ "$kind" = none ] || timeout 60 "$framework/createdump" "$kind" -f $dumps/hang "$target" >/dev/null 2>&1
    kill -KILL "$target" $program
    return
  done
}
watch 2>/dev/null &
watcher=$!
wait $program 2>/dev/null
status=$?
kill $watcher 2>/dev/null

head -c 200000 $own/stdout
head -c 200000 $own/stderr >&2
exec >/dev/null 2>&1
rm -rf $own/out
mkdir -p $own/out/files
cp $own/stopped $own/out/
for dump in $dumps/hang $dumps/crash* $dumps/exit ""; do [ -s "$dump" ] && break; done
# One process for each job, so that a reader that dies on a broken file takes no other with it.
for job in $jobs; do
  env -i DOTNET_EnableWriteXorExecute=0 DOTNET_EnableDiagnostics=0 DOTNET_TieredPGO=0 \
    DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1 DOTNET_GCHeapHardLimit=20000000 HOME=/tmp \
    /usr/bin/timeout 120 /inspector/dotnet/dotnet exec /inspector/app/Inspector.dll \
    "$job" $own/logs "$dump" "$framework" $own/out &
  readers="$readers $!"
done
[ -z "$readers" ] || wait $readers
for log in $own/logs/*; do
  [ -s "$log" ] && head -c $((most_kib * 1024)) "$log" >"$own/out/files/${log##*/}"
done
[ -s "$dump" ] && [ "$(du -k "$dump" | cut -f1)" -le "$keep_dump_kib" ] && gzip -1 <"$dump" >$own/out/files/core.dmp.gz
find $own/out/files -size +"$((keep_dump_kib / 4 + most_kib))"k -delete
exit $status
