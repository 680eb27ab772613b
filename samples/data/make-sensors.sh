#!/bin/sh
# Writes sensors.csv: a synthetic time series, cut in three and dressed as the log of three pumps that report each
# minute.
# Usage: samples/data/make-sensors.sh [COMMAND...] > samples/data/sensors.csv
set -eu
[ $# -gt 0 ] || set -- grassfusion

"$@" generate --records 6000 --features 16 --rank 2,3,2,3 --shares 4,3,2,9 --birth 5000 --memory 0.97 --stay 80 \
  --junk 0.003 --observed 0.65 --noise 0.03 --seed 7 |
LC_ALL=C awk -F, -v OFS=, '
BEGIN {
  split("flow inlet_pressure outlet_pressure speed torque current voltage power " \
    "motor_temp bearing_temp fluid_temp ambient_temp vibration_x vibration_y vibration_z valve", name, " ")
  split("120 2.1 8.4 1480 310 84 400 52 71 58 34 21 2.8 2.6 1.9 62", centre, " ")
  split("12 0.2 0.7 35 24 6 3 4.5 4 3.5 2 1.5 0.4 0.4 0.3 7", spread, " ")
  split("1 3 2 1 1 2 2 2 2 2 2 2 3 3 3 1", decimals, " ")
  split("steady startup throttled cavitation", regime, " ")
}
NR == 1 {
  $1 = "time,pump"
  for (i = 3; i <= NF; i++) $i = name[i - 2]
  print
}
NR > 1 {
  minute = ($1 - 1) % 2000
  pump = int(($1 - 1) / 2000)
  $1 = sprintf("2025-03-%02dT%02d:%02d,P%d", 3 + int(minute / 1440), int(minute / 60) % 24, minute % 60, pump + 1)
  if ($2 != "") $2 = regime[$2]
  for (i = 3; i <= NF; i++) if ($i != "") $i = sprintf("%." decimals[i - 2] "f", centre[i - 2] + spread[i - 2] * $i)
  row[3 * minute + pump] = $0
}
END { for (i = 0; i < NR - 1; i++) print row[i] }'
