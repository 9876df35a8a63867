# Has a checkout's superpmi.py collect a command's compilations, and then replay or compare them.
# Arguments: the mode, the kind of build, the Core_Root, the folder for results, and then the command.
mode=$1 flavor=$2 root=$3 results=$4
shift 4
script=/checkout/src/coreclr/scripts/superpmi.py collection=$results/program.mch
[ -x $script ] || script="python3 $script"

step() {
  name=$1
  shift
  $script "$name" "$@" -build_type "$flavor" -core_root "$root" -spmi_location /work/spmi >"$results/$name.log" 2>&1
  status=$?
  echo $status >"$results/$name.status"
  return $status
}

host=$1
shift
# The script takes the arguments as one string. None of them holds a space.
step collect "$host" "$*" -output_mch_path "$collection" || exit
case $mode in
  replay) step replay -mch_files "$collection" ;;
  asmdiffs)
    step asmdiffs -mch_files "$collection" -base_jit_path /base/libclrjit.so -diff_jit_path "$root/libclrjit.so"
    for before in /work/spmi/asm*/*/base /work/spmi/asm*/base; do
      [ -d "$before" ] && diff -ru "$before" "${before%/base}/diff"
    done >"$results/asm.diff"
    ;;
esac
