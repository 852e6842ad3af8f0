;; The loops of the trees that run once for each row. None branches on the data. All pointers are byte addresses.
;;
;; A fork is 16 bytes, one for each node of a tree (see routes.ts):
;;   0 u32 where the node's column starts in a block    4 u32 its table: for each bin, 0 for left and 1 for right
;;   8 u16 mask of a bin's bytes    10 u16 log2 of a bin's bytes    12 u16 left child    14 u16 input
;; A leaf has the mask 0 and is its own left child, so its rows stay where they are.
;;
;; A pick is 16 bytes, one for each row that goes into a histogram:
;;   0 u16 row    2 u16 draws    4 u32 the histogram of the row's node    8 i32 gradient    12 i32 hessian
(module
  (import "heap" "memory" (memory 1))

  ;; Bin 0 for NaN, else 1 + the number of edges below the value. There are 2 * $half - 1 edges, padded with infinity.
  ;; All rows take each step of the binary search together, so that no comparison waits for the one before.
  (func $bin (export "bin") (param $values i32) (param $rows i32) (param $edges i32) (param $half i32) (param $bins i32)
    (local $value i32) (local $bin i32) (local $end i32) (local $edge i32) (local $found i32)
    (if (i32.eqz (local.get $rows)) (then (return)))
    (local.set $end (i32.add (local.get $bins) (local.get $rows)))
    (local.set $value (local.get $values))
    (local.set $bin (local.get $bins))
    (loop $start
      (i32.store8 (local.get $bin) (f64.ge (f64.load (local.get $value)) (f64.const -inf)))
      (local.set $value (i32.add (local.get $value) (i32.const 8)))
      (br_if $start (i32.ne (local.tee $bin (i32.add (local.get $bin) (i32.const 1))) (local.get $end))))
    (loop $step
      (local.set $value (local.get $values))
      (local.set $bin (local.get $bins))
      (local.set $edge (i32.add (local.get $edges) (i32.shl (i32.sub (local.get $half) (i32.const 2)) (i32.const 3))))
      (loop $next
        (local.set $found (i32.load8_u (local.get $bin)))
        (i32.store8 (local.get $bin) (i32.add (local.get $found) (i32.mul (local.get $half) (f64.gt
          (f64.load (local.get $value))
          (f64.load (i32.add (local.get $edge) (i32.shl (local.get $found) (i32.const 3))))))))
        (local.set $value (i32.add (local.get $value) (i32.const 8)))
        (br_if $next (i32.ne (local.tee $bin (i32.add (local.get $bin) (i32.const 1))) (local.get $end))))
      (br_if $step (local.tee $half (i32.shr_u (local.get $half) (i32.const 1))))))

  ;; Lists a block's rows (u16) in $order: first those that this round draws, then the others. Gives the count of the
  ;; first, and writes how often each is drawn. That is the entry of $table at the top 14 bits of a hash of the row's
  ;; key (i32), if the lowest bit of its role (u8) is set.
  (func $draw (export "draw") (param $keys i32) (param $roles i32) (param $rows i32) (param $salt i32) (param $table i32)
    (param $order i32) (param $draws i32) (result i32)
    (local $row i32) (local $hash i32) (local $times i32) (local $count i32) (local $back i32)
    (local.set $back (i32.add (local.get $order) (i32.shl (i32.sub (local.get $rows) (i32.const 1)) (i32.const 1))))
    (if (local.get $rows) (then (loop $next
      (local.set $hash (i32.mul (i32.xor (i32.load (local.get $keys)) (local.get $salt)) (i32.const 0x85ebca6b)))
      (local.set $hash (i32.mul (i32.xor (local.get $hash) (i32.shr_u (local.get $hash) (i32.const 15))) (i32.const 0xc2b2ae35)))
      (local.set $times (i32.mul
        (i32.load8_u (i32.add (local.get $table) (i32.shr_u (local.get $hash) (i32.const 18))))
        (i32.and (i32.load8_u (i32.add (local.get $roles) (local.get $row))) (i32.const 1))))
      ;; The row is written at both ends, and only one of them moves on.
      (i32.store8 (i32.add (local.get $draws) (local.get $count)) (local.get $times))
      (i32.store16 (i32.add (local.get $order) (i32.shl (local.get $count) (i32.const 1))) (local.get $row))
      (i32.store16 (local.get $back) (local.get $row))
      (local.set $count (i32.add (local.get $count) (i32.ne (local.get $times) (i32.const 0))))
      (local.set $back (i32.sub (local.get $back) (i32.shl (i32.eqz (local.get $times)) (i32.const 1))))
      (local.set $keys (i32.add (local.get $keys) (i32.const 4)))
      (br_if $next (i32.ne (local.tee $row (i32.add (local.get $row) (i32.const 1))) (local.get $rows))))))
    (local.get $count))

  ;; Moves each row of the list in $order $levels levels down. $nodes holds their nodes (u16), in the list's order.
  (func $descend (export "descend") (param $forks i32) (param $block i32) (param $order i32) (param $nodes i32)
    (param $rows i32) (param $levels i32)
    (local $row i32) (local $node i32) (local $fork i32) (local $end i32)
    (if (i32.or (i32.eqz (local.get $rows)) (i32.eqz (local.get $levels))) (then (return)))
    (local.set $end (i32.add (local.get $nodes) (i32.shl (local.get $rows) (i32.const 1))))
    (loop $level
      (local.set $row (local.get $order))
      (local.set $node (local.get $nodes))
      (loop $next
        (local.set $fork (i32.add (local.get $forks) (i32.shl (i32.load16_u (local.get $node)) (i32.const 4))))
        (i32.store16 (local.get $node) (i32.add
          (i32.load16_u offset=12 (local.get $fork))
          (i32.load8_u (i32.add
            (i32.load offset=4 (local.get $fork))
            (i32.and
              (i32.load16_u offset=8 (local.get $fork))
              (i32.load16_u (i32.add
                (i32.add (local.get $block) (i32.load (local.get $fork)))
                (i32.shl (i32.load16_u (local.get $row)) (i32.load16_u offset=10 (local.get $fork))))))))))
        (local.set $row (i32.add (local.get $row) (i32.const 2)))
        (br_if $next (i32.ne (local.tee $node (i32.add (local.get $node) (i32.const 2))) (local.get $end))))
      (br_if $level (local.tee $levels (i32.sub (local.get $levels) (i32.const 1))))))

  ;; Adds the value (f32) of each row's node to the row's sum (f64), and puts the row back at the root.
  (func $settle (export "settle") (param $values i32) (param $node i32) (param $rows i32) (param $sum i32)
    (if (local.get $rows) (then (loop $next
      (f64.store (local.get $sum) (f64.add (f64.load (local.get $sum))
        (f64.promote_f32 (f32.load (i32.add (local.get $values) (i32.shl (i32.load16_u (local.get $node)) (i32.const 2)))))))
      (i32.store16 (local.get $node) (i32.const 0))
      (local.set $node (i32.add (local.get $node) (i32.const 2)))
      (local.set $sum (i32.add (local.get $sum) (i32.const 8)))
      (br_if $next (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))))

  ;; Credits each row's step from the node in $from to the node in $to to the input that decided it.
  ;; A row's credits are f64, and the next row's start $stride bytes on.
  (func $credit (export "credit") (param $forks i32) (param $values i32) (param $from i32) (param $to i32) (param $rows i32)
    (param $credits i32) (param $stride i32)
    (local $parent i32) (local $child i32) (local $cell i32)
    (if (local.get $rows) (then (loop $next
      (local.set $parent (i32.load16_u (local.get $from)))
      (local.set $child (i32.load16_u (local.get $to)))
      (i32.store16 (local.get $from) (local.get $child))
      (local.set $cell (i32.add (local.get $credits) (i32.shl
        (i32.load16_u offset=14 (i32.add (local.get $forks) (i32.shl (local.get $parent) (i32.const 4))))
        (i32.const 3))))
      (f64.store (local.get $cell) (f64.add (f64.load (local.get $cell)) (f64.sub
        (f64.promote_f32 (f32.load (i32.add (local.get $values) (i32.shl (local.get $child) (i32.const 2)))))
        (f64.promote_f32 (f32.load (i32.add (local.get $values) (i32.shl (local.get $parent) (i32.const 2))))))))
      (local.set $from (i32.add (local.get $from) (i32.const 2)))
      (local.set $to (i32.add (local.get $to) (i32.const 2)))
      (local.set $credits (i32.add (local.get $credits) (local.get $stride)))
      (br_if $next (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))))

  ;; Writes a pick for each listed row whose node has a histogram in $slots (u32, 0 for none). Gives the picks' end.
  (func $pick (export "pick") (param $slots i32) (param $order i32) (param $nodes i32) (param $draws i32)
    (param $gradients i32) (param $rows i32) (param $pick i32) (result i32)
    (local $slot i32) (local $end i32)
    (local.set $end (i32.add (local.get $draws) (local.get $rows)))
    (if (local.get $rows) (then (loop $next
      (local.set $slot (i32.load (i32.add (local.get $slots) (i32.shl (i32.load16_u (local.get $nodes)) (i32.const 2)))))
      (i32.store16 (local.get $pick) (i32.load16_u (local.get $order)))
      (i32.store16 offset=2 (local.get $pick) (i32.load8_u (local.get $draws)))
      (i32.store offset=4 (local.get $pick) (local.get $slot))
      (i64.store offset=8 (local.get $pick) (i64.load (local.get $gradients)))
      (local.set $pick (i32.add (local.get $pick) (i32.shl (i32.ne (local.get $slot) (i32.const 0)) (i32.const 4))))
      (local.set $order (i32.add (local.get $order) (i32.const 2)))
      (local.set $nodes (i32.add (local.get $nodes) (i32.const 2)))
      (local.set $gradients (i32.add (local.get $gradients) (i32.const 8)))
      (br_if $next (i32.ne (local.tee $draws (i32.add (local.get $draws) (i32.const 1))) (local.get $end))))))
    (local.get $pick))

  ;; Adds each pick's draws, and its squared gradient in whole multiples of 1 / $scale, to its histogram's first cell.
  (func $tally (export "tally") (param $pick i32) (param $end i32) (param $scale f64)
    (local $cell i32) (local $gradient f64)
    (if (i32.ne (local.get $pick) (local.get $end)) (then (loop $next
      (local.set $cell (i32.load offset=4 (local.get $pick)))
      (local.set $gradient (f64.convert_i32_s (i32.load offset=8 (local.get $pick))))
      (f64.store (local.get $cell)
        (f64.add (f64.load (local.get $cell)) (f64.convert_i32_s (i32.load16_u offset=2 (local.get $pick)))))
      (f64.store offset=8 (local.get $cell) (f64.add (f64.load offset=8 (local.get $cell))
        (f64.nearest (f64.mul (f64.mul (local.get $gradient) (local.get $gradient)) (local.get $scale)))))
      (br_if $next (i32.ne (local.tee $pick (i32.add (local.get $pick) (i32.const 16))) (local.get $end)))))))

  ;; Adds each pick's gradient and hessian to the cell of its bin in one column, whose cells start at byte $cells of
  ;; a histogram. The sums are whole numbers below 2^53, so they are exact in any order.
  (func $addColumn (export "addColumn") (param $pick i32) (param $end i32) (param $column i32) (param $cells i32) (param $shift i32)
    (local $cell i32) (local $mask i32)
    (local.set $mask (select (i32.const 0xffff) (i32.const 0xff) (local.get $shift)))
    (if (i32.ne (local.get $pick) (local.get $end)) (then (loop $next
      (local.set $cell (i32.add (i32.add (i32.load offset=4 (local.get $pick)) (local.get $cells)) (i32.shl
        (i32.and (local.get $mask)
          (i32.load16_u (i32.add (local.get $column) (i32.shl (i32.load16_u (local.get $pick)) (local.get $shift)))))
        (i32.const 4))))
      (v128.store (local.get $cell) (f64x2.add (v128.load (local.get $cell))
        (f64x2.convert_low_i32x4_s (v128.load64_zero offset=8 (local.get $pick)))))
      (br_if $next (i32.ne (local.tee $pick (i32.add (local.get $pick) (i32.const 16))) (local.get $end)))))))

  ;; The same for four columns of one-byte bins. They share the pick's loads, and their sums do not wait for each other.
  (func $addFourColumns (export "addFourColumns") (param $pick i32) (param $end i32)
    (param $a i32) (param $aCells i32) (param $b i32) (param $bCells i32)
    (param $c i32) (param $cCells i32) (param $d i32) (param $dCells i32)
    (local $row i32) (local $histogram i32) (local $pair v128) (local $cell i32)
    (if (i32.ne (local.get $pick) (local.get $end)) (then (loop $next
      (local.set $row (i32.load16_u (local.get $pick)))
      (local.set $histogram (i32.load offset=4 (local.get $pick)))
      (local.set $pair (f64x2.convert_low_i32x4_s (v128.load64_zero offset=8 (local.get $pick))))
      (local.set $cell (i32.add (i32.add (local.get $histogram) (local.get $aCells))
        (i32.shl (i32.load8_u (i32.add (local.get $a) (local.get $row))) (i32.const 4))))
      (v128.store (local.get $cell) (f64x2.add (v128.load (local.get $cell)) (local.get $pair)))
      (local.set $cell (i32.add (i32.add (local.get $histogram) (local.get $bCells))
        (i32.shl (i32.load8_u (i32.add (local.get $b) (local.get $row))) (i32.const 4))))
      (v128.store (local.get $cell) (f64x2.add (v128.load (local.get $cell)) (local.get $pair)))
      (local.set $cell (i32.add (i32.add (local.get $histogram) (local.get $cCells))
        (i32.shl (i32.load8_u (i32.add (local.get $c) (local.get $row))) (i32.const 4))))
      (v128.store (local.get $cell) (f64x2.add (v128.load (local.get $cell)) (local.get $pair)))
      (local.set $cell (i32.add (i32.add (local.get $histogram) (local.get $dCells))
        (i32.shl (i32.load8_u (i32.add (local.get $d) (local.get $row))) (i32.const 4))))
      (v128.store (local.get $cell) (f64x2.add (v128.load (local.get $cell)) (local.get $pair)))
      (br_if $next (i32.ne (local.tee $pick (i32.add (local.get $pick) (i32.const 16))) (local.get $end))))))))
