;; The inner loops of a regression. Pointers are byte addresses, numbers are f64 and slots are u16. No count is zero.
;;
;; A loop takes the slots of several blocks at once: $blocks arrays that start $gap bytes apart. Sorted rows hit the
;; same sum again and again, and the other blocks give the processor work while it waits for that sum.
(module
  (import "heap" "memory" (memory 1))

  ;; out[r] += values[r] * the sum of the coefficients of row r's slots
  (func (export "gather") (param $slots i32) (param $blocks i32) (param $gap i32)
    (param $values i32) (param $coefficients i32) (param $out i32) (param $rows i32)
    (local $slot i32) (local $left i32) (local $sum f64)
    (loop $row
      (local.set $slot (local.get $slots))
      (local.set $left (local.get $blocks))
      (local.set $sum (f64.const 0))
      (loop $block
        (local.set $sum (f64.add (local.get $sum)
          (f64.load (i32.add (local.get $coefficients) (i32.shl (i32.load16_u (local.get $slot)) (i32.const 3))))))
        (local.set $slot (i32.add (local.get $slot) (local.get $gap)))
        (br_if $block (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      (f64.store (local.get $out)
        (f64.add (f64.load (local.get $out)) (f64.mul (local.get $sum) (f64.load (local.get $values)))))
      (local.set $slots (i32.add (local.get $slots) (i32.const 2)))
      (local.set $values (i32.add (local.get $values) (i32.const 8)))
      (local.set $out (i32.add (local.get $out) (i32.const 8)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; out[r] += values[r] * $coefficient, for $pairs pairs of rows
  (func (export "addScaled") (param $values i32) (param $coefficient f64) (param $out i32) (param $pairs i32)
    (loop $pair
      (v128.store (local.get $out) (f64x2.add (v128.load (local.get $out))
        (f64x2.mul (v128.load (local.get $values)) (f64x2.splat (local.get $coefficient)))))
      (local.set $values (i32.add (local.get $values) (i32.const 16)))
      (local.set $out (i32.add (local.get $out) (i32.const 16)))
      (br_if $pair (local.tee $pairs (i32.sub (local.get $pairs) (i32.const 1))))))

  ;; values[r] = $ifMissing where it is NaN, else values[r] * $scale - $less, for $pairs pairs of rows
  (func (export "fillIn") (param $values i32) (param $ifMissing f64) (param $scale f64) (param $less f64) (param $pairs i32)
    (local $value v128)
    (loop $pair
      (local.set $value (v128.load (local.get $values)))
      (v128.store (local.get $values) (v128.bitselect
        (f64x2.sub (f64x2.mul (local.get $value) (f64x2.splat (local.get $scale))) (f64x2.splat (local.get $less)))
        (f64x2.splat (local.get $ifMissing))
        (f64x2.eq (local.get $value) (local.get $value))))
      (local.set $values (i32.add (local.get $values) (i32.const 16)))
      (br_if $pair (local.tee $pairs (i32.sub (local.get $pairs) (i32.const 1))))))

  ;; Writes left[r] * right[r] at every $stride bytes from $out.
  (func (export "multiply") (param $left i32) (param $right i32) (param $out i32) (param $stride i32) (param $rows i32)
    (loop $row
      (f64.store (local.get $out) (f64.mul (f64.load (local.get $left)) (f64.load (local.get $right))))
      (local.set $left (i32.add (local.get $left) (i32.const 8)))
      (local.set $right (i32.add (local.get $right) (i32.const 8)))
      (local.set $out (i32.add (local.get $out) (local.get $stride)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; Adds values[r] times the first two numbers of the tile's row r to the row of $sums of each of row r's slots.
  ;; The rows of both are $stride bytes apart.
  (func (export "addRows") (param $slots i32) (param $blocks i32) (param $gap i32)
    (param $values i32) (param $tile i32) (param $sums i32) (param $stride i32) (param $rows i32)
    (local $slot i32) (local $left i32) (local $part v128) (local $to i32)
    (loop $row
      (local.set $part (f64x2.mul (v128.load64_splat (local.get $values)) (v128.load (local.get $tile))))
      (local.set $slot (local.get $slots))
      (local.set $left (local.get $blocks))
      (loop $block
        (local.set $to (i32.add (local.get $sums) (i32.mul (i32.load16_u (local.get $slot)) (local.get $stride))))
        (v128.store (local.get $to) (f64x2.add (v128.load (local.get $to)) (local.get $part)))
        (local.set $slot (i32.add (local.get $slot) (local.get $gap)))
        (br_if $block (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      (local.set $slots (i32.add (local.get $slots) (i32.const 2)))
      (local.set $values (i32.add (local.get $values) (i32.const 8)))
      (local.set $tile (i32.add (local.get $tile) (local.get $stride)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; addRows for the first $bytes of each row, a multiple of 64.
  (func (export "addWideRows") (param $slots i32) (param $blocks i32) (param $gap i32)
    (param $values i32) (param $tile i32) (param $sums i32) (param $stride i32) (param $bytes i32) (param $rows i32)
    (local $slot i32) (local $left i32) (local $to i32) (local $from i32) (local $end i32) (local $value v128)
    (loop $row
      (local.set $value (v128.load64_splat (local.get $values)))
      (local.set $slot (local.get $slots))
      (local.set $left (local.get $blocks))
      (loop $block
        (local.set $to (i32.add (local.get $sums) (i32.mul (i32.load16_u (local.get $slot)) (local.get $stride))))
        (local.set $end (i32.add (local.tee $from (local.get $tile)) (local.get $bytes)))
        (loop $line
          (v128.store (local.get $to) (f64x2.add (v128.load (local.get $to))
            (f64x2.mul (local.get $value) (v128.load (local.get $from)))))
          (v128.store offset=16 (local.get $to) (f64x2.add (v128.load offset=16 (local.get $to))
            (f64x2.mul (local.get $value) (v128.load offset=16 (local.get $from)))))
          (v128.store offset=32 (local.get $to) (f64x2.add (v128.load offset=32 (local.get $to))
            (f64x2.mul (local.get $value) (v128.load offset=32 (local.get $from)))))
          (v128.store offset=48 (local.get $to) (f64x2.add (v128.load offset=48 (local.get $to))
            (f64x2.mul (local.get $value) (v128.load offset=48 (local.get $from)))))
          (local.set $to (i32.add (local.get $to) (i32.const 64)))
          (br_if $line (i32.ne (local.tee $from (i32.add (local.get $from) (i32.const 64))) (local.get $end))))
        (local.set $slot (i32.add (local.get $slot) (local.get $gap)))
        (br_if $block (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      (local.set $slots (i32.add (local.get $slots) (i32.const 2)))
      (local.set $values (i32.add (local.get $values) (i32.const 8)))
      (local.set $tile (i32.add (local.get $tile) (local.get $stride)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; addWideRows for two dense columns, whose sums are the row at $sums and the next. Each 2 by 8 patch of sums stays
  ;; in registers for the whole tile.
  (func (export "addDenseRows") (param $first i32) (param $second i32)
    (param $tile i32) (param $sums i32) (param $stride i32) (param $bytes i32) (param $rows i32)
    (local $from i32) (local $at i32) (local $next i32) (local $x v128) (local $y v128) (local $part v128)
    (local $xa v128) (local $xb v128) (local $xc v128) (local $xd v128)
    (local $ya v128) (local $yb v128) (local $yc v128) (local $yd v128)
    (local.set $rows (i32.shl (local.get $rows) (i32.const 3)))
    (loop $patch
      (local.set $next (i32.add (local.get $sums) (local.get $stride)))
      (local.set $xa (v128.load (local.get $sums)))
      (local.set $xb (v128.load offset=16 (local.get $sums)))
      (local.set $xc (v128.load offset=32 (local.get $sums)))
      (local.set $xd (v128.load offset=48 (local.get $sums)))
      (local.set $ya (v128.load (local.get $next)))
      (local.set $yb (v128.load offset=16 (local.get $next)))
      (local.set $yc (v128.load offset=32 (local.get $next)))
      (local.set $yd (v128.load offset=48 (local.get $next)))
      (local.set $from (local.get $tile))
      (local.set $at (i32.const 0))
      (loop $row
        (local.set $x (v128.load64_splat (i32.add (local.get $first) (local.get $at))))
        (local.set $y (v128.load64_splat (i32.add (local.get $second) (local.get $at))))
        (local.set $part (v128.load (local.get $from)))
        (local.set $xa (f64x2.add (local.get $xa) (f64x2.mul (local.get $x) (local.get $part))))
        (local.set $ya (f64x2.add (local.get $ya) (f64x2.mul (local.get $y) (local.get $part))))
        (local.set $part (v128.load offset=16 (local.get $from)))
        (local.set $xb (f64x2.add (local.get $xb) (f64x2.mul (local.get $x) (local.get $part))))
        (local.set $yb (f64x2.add (local.get $yb) (f64x2.mul (local.get $y) (local.get $part))))
        (local.set $part (v128.load offset=32 (local.get $from)))
        (local.set $xc (f64x2.add (local.get $xc) (f64x2.mul (local.get $x) (local.get $part))))
        (local.set $yc (f64x2.add (local.get $yc) (f64x2.mul (local.get $y) (local.get $part))))
        (local.set $part (v128.load offset=48 (local.get $from)))
        (local.set $xd (f64x2.add (local.get $xd) (f64x2.mul (local.get $x) (local.get $part))))
        (local.set $yd (f64x2.add (local.get $yd) (f64x2.mul (local.get $y) (local.get $part))))
        (local.set $from (i32.add (local.get $from) (local.get $stride)))
        (br_if $row (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $rows))))
      (v128.store (local.get $sums) (local.get $xa))
      (v128.store offset=16 (local.get $sums) (local.get $xb))
      (v128.store offset=32 (local.get $sums) (local.get $xc))
      (v128.store offset=48 (local.get $sums) (local.get $xd))
      (v128.store (local.get $next) (local.get $ya))
      (v128.store offset=16 (local.get $next) (local.get $yb))
      (v128.store offset=32 (local.get $next) (local.get $yc))
      (v128.store offset=48 (local.get $next) (local.get $yd))
      (local.set $sums (i32.add (local.get $sums) (i32.const 64)))
      (local.set $tile (i32.add (local.get $tile) (i32.const 64)))
      (br_if $patch (local.tee $bytes (i32.sub (local.get $bytes) (i32.const 64))))))

  ;; For each two of row r's slots, adds weights[r] to the later one's cell in the earlier one's row of sums.
  ;; $rowOf holds the address of each slot's row, as u32. There are at least two blocks.
  (func (export "addPairs") (param $slots i32) (param $blocks i32) (param $gap i32)
    (param $weights i32) (param $rowOf i32) (param $rows i32)
    (local $earlier i32) (local $later i32) (local $last i32) (local $sums i32) (local $cell i32) (local $weight f64)
    (local.set $last (i32.add (local.get $slots) (i32.mul (local.get $gap) (i32.sub (local.get $blocks) (i32.const 1)))))
    (loop $row
      (local.set $weight (f64.load (local.get $weights)))
      (local.set $earlier (local.get $slots))
      (loop $block
        (local.set $sums
          (i32.load (i32.add (local.get $rowOf) (i32.shl (i32.load16_u (local.get $earlier)) (i32.const 2)))))
        (local.set $later (local.get $earlier))
        (loop $pair
          (local.set $later (i32.add (local.get $later) (local.get $gap)))
          (local.set $cell (i32.add (local.get $sums) (i32.shl (i32.load16_u (local.get $later)) (i32.const 3))))
          (f64.store (local.get $cell) (f64.add (f64.load (local.get $cell)) (local.get $weight)))
          (br_if $pair (i32.ne (local.get $later) (local.get $last))))
        (br_if $block (i32.ne (local.tee $earlier (i32.add (local.get $earlier) (local.get $gap))) (local.get $last))))
      (local.set $slots (i32.add (local.get $slots) (i32.const 2)))
      (local.set $last (i32.add (local.get $last) (i32.const 2)))
      (local.set $weights (i32.add (local.get $weights) (i32.const 8)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; out[r] = exp(-|x[r]|), but at least exp(-700), for $pairs pairs of rows.
  ;; It is 2^whole * exp(rest), with |rest| at most ln(2) / 2, where 14 terms of Taylor's series give every digit.
  (func (export "decay") (param $x i32) (param $out i32) (param $pairs i32)
    (local $rest v128) (local $whole v128) (local $square v128) (local $even v128) (local $odd v128)
    (loop $pair
      (local.set $rest (f64x2.pmax (f64x2.neg (f64x2.abs (v128.load (local.get $x)))) (v128.const f64x2 -700 -700)))
      (local.set $whole (f64x2.nearest (f64x2.mul (local.get $rest) (v128.const f64x2 1.4426950408889634 1.4426950408889634))))
      ;; ln(2) is in two parts, of which the first multiplies exactly.
      (local.set $rest (f64x2.sub
        (f64x2.sub (local.get $rest) (f64x2.mul (local.get $whole) (v128.const f64x2 0x1.62e42p-1 0x1.62e42p-1)))
        (f64x2.mul (local.get $whole) (v128.const f64x2 4.7493250390316726e-07 4.7493250390316726e-07))))
      (local.set $square (f64x2.mul (local.get $rest) (local.get $rest)))
      (local.set $even (f64x2.splat (f64.div (f64.const 1) (f64.const 479001600))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 3628800)))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 40320)))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 720)))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 24)))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 2)))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 1)))))
      (local.set $odd (f64x2.splat (f64.div (f64.const 1) (f64.const 6227020800))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 39916800)))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 362880)))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 5040)))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 120)))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 6)))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square))
        (f64x2.splat (f64.div (f64.const 1) (f64.const 1)))))
      (v128.store (local.get $out) (f64x2.mul
        (f64x2.add (local.get $even) (f64x2.mul (local.get $odd) (local.get $rest)))
        ;; Adding 2^52 leaves the biased exponent in the lowest bits.
        (i64x2.shl (f64x2.add (local.get $whole) (v128.const f64x2 0x100000000003ff 0x100000000003ff)) (i32.const 52))))
      (local.set $x (i32.add (local.get $x) (i32.const 16)))
      (local.set $out (i32.add (local.get $out) (i32.const 16)))
      (br_if $pair (local.tee $pairs (i32.sub (local.get $pairs) (i32.const 1))))))

  ;; One step of forward substitution for eight vectors at once, which lie interleaved from $x:
  ;; x[count] = (x[count] - the sum of row[k] * x[k] for k < count) * $inverse
  (func (export "substitute") (param $row i32) (param $x i32) (param $count i32) (param $inverse f64)
    (local $end i32) (local $by v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $end (i32.add (local.get $x) (i32.shl (local.get $count) (i32.const 6))))
    (local.set $a (v128.load (local.get $end)))
    (local.set $b (v128.load offset=16 (local.get $end)))
    (local.set $c (v128.load offset=32 (local.get $end)))
    (local.set $d (v128.load offset=48 (local.get $end)))
    (if (local.get $count) (then
      (loop $next
        (local.set $by (v128.load64_splat (local.get $row)))
        (local.set $a (f64x2.sub (local.get $a) (f64x2.mul (local.get $by) (v128.load (local.get $x)))))
        (local.set $b (f64x2.sub (local.get $b) (f64x2.mul (local.get $by) (v128.load offset=16 (local.get $x)))))
        (local.set $c (f64x2.sub (local.get $c) (f64x2.mul (local.get $by) (v128.load offset=32 (local.get $x)))))
        (local.set $d (f64x2.sub (local.get $d) (f64x2.mul (local.get $by) (v128.load offset=48 (local.get $x)))))
        (local.set $row (i32.add (local.get $row) (i32.const 8)))
        (br_if $next (i32.ne (local.tee $x (i32.add (local.get $x) (i32.const 64))) (local.get $end))))))
    (local.set $by (f64x2.splat (local.get $inverse)))
    (v128.store (local.get $end) (f64x2.mul (local.get $a) (local.get $by)))
    (v128.store offset=16 (local.get $end) (f64x2.mul (local.get $b) (local.get $by)))
    (v128.store offset=32 (local.get $end) (f64x2.mul (local.get $c) (local.get $by)))
    (v128.store offset=48 (local.get $end) (f64x2.mul (local.get $d) (local.get $by)))))
