import Basics
/-! # One price bounds every other

Stretch the days 1 to n - 1 over the days 1 to m, rounding up, and send day n to day m. No draw then
has a higher ratio in season y than it had in season ⌊y (n - 1)/m⌋, but for day n in season m. -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {m n t x y : Nat} {tails : List (Tail K)} {f : Nat → K} {r : K}

/-! ## Moving each day's mass to another day -/

def moved (n : Nat) (day : Nat → Nat) (f : Nat → K) (s : Nat) : K :=
  sum n fun t => if day t = s then f t else 0

theorem sum_one_day {s : Nat} (a : K) (hs : 1 ≤ s) (hm : s ≤ m) :
    (sum m fun t => if s = t then a else 0) = a := by
  obtain ⟨s, rfl⟩ : ∃ k, s = k + 1 := ⟨s - 1, by omega⟩
  rw [sum_stops hm fun t _ _ => if_neg (by omega), sum, sum_zero fun t _ _ => if_neg (by omega),
    if_pos rfl]
  grind only

theorem sum_moved {day : Nat → Nat} (within : ∀ t, 1 ≤ t → t ≤ n → 1 ≤ day t ∧ day t ≤ m)
    (value : Nat → K) :
    (sum m fun s => value s * moved n day f s) = sum n fun t => value (day t) * f t := by
  simp only [moved, ← sum_scale]
  rw [sum_swap]
  refine sum_congr fun t ht hn => ?_
  rw [← sum_one_day (value (day t) * f t) (within t ht hn).1 (within t ht hn).2]
  exact sum_congr fun s _ _ => by split <;> grind only

theorem chanceAbove_as_mean (γ : K) :
    chanceAbove n f γ x = sum n fun t => (if ratio n t x > γ then 1 else 0) * f t :=
  sum_congr fun t _ _ => by split <;> grind only

/-! ## The stretched day, in whole numbers -/

/-- ⌈t m/(n - 1)⌉, or m for day n. -/
def stretch (n m t : Nat) : Nat := if t < n then (t * m - 1) / (n - 1) + 1 else m

theorem stretch_le (hm : 1 ≤ m) (ht : 1 ≤ t) (hn : t < n) :
    stretch n m t ≤ y ↔ t * m ≤ y * (n - 1) := by
  have := Nat.mul_pos ht hm
  rw [stretch, if_pos hn, Nat.add_one_le_iff, Nat.div_lt_iff_lt_mul (by omega)]
  omega

theorem stretch_within (hm : 1 ≤ m) (t) (ht : 1 ≤ t) (_ : t ≤ n) :
    1 ≤ stretch n m t ∧ stretch n m t ≤ m := by
  by_cases early : t < n
  · refine ⟨by rw [stretch, if_pos early]; exact Nat.le_add_left 1 _, ?_⟩
    rw [stretch_le hm ht early, Nat.mul_comm]
    exact Nat.mul_le_mul_left m (by omega)
  · rw [stretch, if_neg early]; omega

theorem stretch_cost (hm : 1 ≤ m) (hn : t < n) (season : x * m ≤ y * (n - 1)) :
    (m + stretch n m t - 1) * x ≤ (n + t - 1) * y := by
  have rounded := Nat.div_mul_le_self (t * m - 1) (n - 1)
  rw [stretch, if_pos hn, ← Nat.add_assoc, Nat.add_sub_cancel, show n + t - 1 = n - 1 + t by omega]
  generalize n - 1 = k at *
  generalize (t * m - 1) / k = d at *
  have paid : (m + d) * k ≤ (k + t) * m := by
    rw [Nat.add_mul, Nat.add_mul, Nat.mul_comm m k]; omega
  refine Nat.le_of_mul_le_mul_right (c := m) ?_ hm
  calc (m + d) * x * m = (m + d) * (x * m) := Nat.mul_assoc ..
    _ ≤ (m + d) * (y * k) := Nat.mul_le_mul_left _ season
    _ = (m + d) * k * y := by ac_rfl
    _ ≤ (k + t) * m * y := Nat.mul_le_mul_right _ paid
    _ = (k + t) * y * m := by ac_rfl

/-! ## No ratio rises -/

theorem ratio_le_ratio {s : Nat} (hy : 1 ≤ y) (hm : y ≤ m) (hx : 1 ≤ x) (hn : x ≤ n)
    (h : cost m s y * x ≤ cost n t x * y) : (ratio m s y : K) ≤ ratio n t x := by
  have h := (cast_le (K := K)).mpr h
  rw [Semiring.natCast_mul, Semiring.natCast_mul, ← ratio_mul hy hm, ← ratio_mul hx hn] at h
  refine cancel_le (OrderedRing.mul_pos (cast_pos (K := K) hx) (cast_pos hy)) ?_
  generalize (ratio m s y : K) = a, (ratio n t x : K) = b, (x : K) = u, (y : K) = v at *
  grind only

/-- The season at the price n that stands for season `y` at the price m. -/
def shrink (n m y : Nat) : Nat := max 1 (y * (n - 1) / m)

theorem shrink_within (hn : 2 ≤ n) (hy : y ≤ m) : 1 ≤ shrink n m y ∧ shrink n m y < n := by
  have : y * (n - 1) / m ≤ n - 1 := Nat.div_le_of_le_mul (Nat.mul_le_mul_right _ hy)
  rw [shrink]; omega

theorem stretch_ratio (hn : 2 ≤ n) (hy : 1 ≤ y) (hm : y ≤ m) (ht : 1 ≤ t) (usual : t < n ∨ y < m) :
    (ratio m (stretch n m t) y : K) ≤ ratio n t (shrink n m y) := by
  have ⟨first, last⟩ := shrink_within hn hm
  refine ratio_le_ratio hy hm first (by omega) ?_
  by_cases renting : stretch n m t > y
  · rw [cost, if_pos renting, Nat.mul_comm]
    exact Nat.mul_le_mul_right _ (by rw [cost]; split <;> omega)
  have early : t < n := usual.elim id fun _ => by
    refine Classical.byContradiction fun late => renting ?_
    rwa [stretch, if_neg late]
  have bought : t ≤ y * (n - 1) / m :=
    (Nat.le_div_iff_mul_le (by omega)).mpr ((stretch_le (by omega) ht early).mp (by omega))
  rw [shrink, Nat.max_eq_right (by omega), cost, if_neg renting, cost, if_neg (by omega)]
  exact stretch_cost (by omega) early (Nat.div_mul_le_self _ _)

theorem ratio_le_two {s : Nat} (hm : 1 ≤ m) (hs : s ≤ m) : (ratio m s m : K) ≤ 2 := by
  have h := (cast_le (K := K) (a := cost m s m) (b := m + m)).mpr (by rw [cost]; split <;> omega)
  rw [ratio, Nat.min_self, div_le (cast_pos hm)]
  rw [Semiring.natCast_add] at h
  generalize (cost m s m : K) = a, (m : K) = b at *
  grind only

/-! ## The stretched policy -/

def stretched (n m : Nat) (f : Nat → K) : Nat → K := moved n (stretch n m) f

theorem stretched_is_policy (hm : 1 ≤ m) (h : IsPolicy n f) : IsPolicy m (stretched n m f) := by
  refine ⟨fun s _ _ => sum_nonneg fun t ht hn => ?_, ?_⟩
  · split
    · exact h.1 t ht hn
    · exact Std.le_refl 0
  · have := sum_moved (f := f) (stretch_within (n := n) hm) fun _ => 1
    simp only [Semiring.one_mul] at this
    exact this.trans h.2

theorem stretched_season (hn : 2 ≤ n) (hy : 1 ≤ y) (hm : y ≤ m) (h : Achieves n tails f r)
    (usual : y < m ∨ f n = 0) :
    expectedRatio m (stretched n m f) y ≤ r ∧
      ∀ c ∈ tails, chanceAbove m (stretched n m f) c.γ y ≤ c.δ := by
  have ⟨first, last⟩ := shrink_within hn hm
  have mean (value : K → K) (rises : ∀ a b, a ≤ b → value a ≤ value b) :
      (sum m fun s => value (ratio m s y) * stretched n m f s) ≤
        sum n fun t => value (ratio n t (shrink n m y)) * f t := by
    rw [stretched, sum_moved (stretch_within (by omega))]
    refine sum_le_sum fun t ht hle => ?_
    by_cases common : t < n ∨ y < m
    · exact OrderedRing.mul_le_mul_of_nonneg_right
        (rises _ _ (stretch_ratio hn hy hm ht common)) (h.1.1 t ht hle)
    · rw [show t = n by omega, usual.resolve_left (by omega), Semiring.mul_zero, Semiring.mul_zero]
      exact Std.le_refl 0
  refine ⟨Std.le_trans (mean id fun _ _ => id) (h.2.2 _ first (by omega)), fun c hc => ?_⟩
  refine Std.le_trans ?_ (h.2.1 c hc _ first (by omega))
  rw [chanceAbove_as_mean, chanceAbove_as_mean]
  exact mean (fun a => if a > c.γ then 1 else 0) fun a b _ => by grind only

theorem bound_without_last_day (hm : 1 ≤ m) (hn : 2 ≤ n) (h : Achieves n tails f r)
    (never : f n = 0) : Achieves m tails (stretched n m f) r :=
  ⟨stretched_is_policy hm h.1,
    fun c hc _ hy hle => (stretched_season hn hy hle h (.inr never)).2 c hc,
    fun _ hy hle => (stretched_season hn hy hle h (.inr never)).1⟩

/-- In season m, a draw does no worse than in season n, plus 1/n of what it did in season n - 1. -/
theorem last_season_ratio (hm : 1 ≤ m) (hn : 2 ≤ n) (ht : 1 ≤ t) (hle : t ≤ n) :
    (ratio m (stretch n m t) m : K) ≤ ratio n t n + 1 / (n : K) * ratio n t (n - 1) := by
  obtain ⟨k, rfl⟩ : ∃ k, n = k + 1 := ⟨n - 1, by omega⟩
  have long := ratio_mul (K := K) (n := k + 1) (t := t) (x := k + 1) (by omega) (by omega)
  have short := ratio_mul (K := K) (n := k + 1) (t := t) (x := k) (by omega) (by omega)
  have positive := cast_pos (K := K) (a := k) (by omega)
  rw [cost, if_neg (by omega), show k + 1 + t - 1 = k + t by omega] at long
  rw [Nat.add_sub_cancel]
  by_cases early : t < k + 1
  · have := stretch_ratio (K := K) hn hm (Nat.le_refl m) ht (.inl early)
    rw [shrink, Nat.add_sub_cancel, Nat.mul_div_cancel_left k hm, Nat.max_eq_right (by omega)] at this
    rw [cost, if_neg (by omega), show k + 1 + t - 1 = k + t by omega, ← long] at short
    refine Std.le_trans this (Std.le_of_eq ?_)
    rw [Semiring.natCast_succ] at short ⊢
    clear this long
    generalize (ratio (k + 1) t k : K) = a, (ratio (k + 1) t (k + 1) : K) = b, (k : K) = u at *
    have : u + 1 ≠ 0 := by grind only
    grind only
  · obtain rfl : t = k + 1 := by omega
    refine Std.le_trans (ratio_le_two hm (stretch_within hm _ ht hle).2) (Std.le_of_eq ?_)
    rw [cost, if_pos (by omega)] at short
    rw [Semiring.natCast_add k (k + 1), Semiring.natCast_succ] at long
    rw [Semiring.natCast_succ]
    generalize (ratio (k + 1) (k + 1) k : K) = a, (ratio (k + 1) (k + 1) (k + 1) : K) = b,
      (k : K) = u at *
    have : u + 1 ≠ 0 := by grind only
    have : u ≠ 0 := by grind only
    grind only

theorem bound_for_every_price (hm : 1 ≤ m) (hn : 2 ≤ n) (high : ∀ c ∈ tails, 2 ≤ c.γ)
    (h : Achieves n tails f r) : Achieves m tails (stretched n m f) ((1 + 1 / (n : K)) * r) := by
  have share : (0 : K) ≤ 1 / (n : K) := (le_div (cast_pos (by omega))).mpr (by grind only)
  have short := h.2.2 (n - 1) (by omega) (by omega)
  refine ⟨stretched_is_policy hm h.1, fun c hc y hy hle => ?_, fun y hy hle => ?_⟩
  all_goals rcases Nat.lt_or_eq_of_le hle with early | rfl
  · exact (stretched_season hn hy hle h (.inl early)).2 c hc
  · rw [chanceAbove, sum_zero fun s _ hs => if_neg ?_]
    · refine Std.le_trans (sum_nonneg fun t ht hn => ?_) (h.2.1 c hc 1 (by omega) (by omega))
      have := h.1.1 t ht hn
      split <;> grind only
    · have := ratio_le_two (K := K) hm hs
      have := high c hc
      grind only
  · have : 0 ≤ r := Std.le_trans (sum_nonneg fun t ht hle => OrderedRing.mul_nonneg
      ((le_div (cast_pos (by omega))).mpr (by rw [Semiring.zero_mul]; exact cast_nonneg _))
      (h.1.1 t ht hle)) short
    have := OrderedRing.mul_nonneg share this
    have := (stretched_season hn hy hle h (.inl early)).1
    generalize 1 / (n : K) = a at *
    grind only
  · have long := h.2.2 n (by omega) (by omega)
    have short := scale_le short share
    have : expectedRatio y (stretched n y f) y ≤
        expectedRatio n f n + 1 / (n : K) * expectedRatio n f (n - 1) := by
      rw [expectedRatio, stretched, sum_moved (stretch_within hm), expectedRatio, expectedRatio,
        ← sum_scale, ← sum_add]
      refine sum_le_sum fun t ht hle => ?_
      have := scale_le (last_season_ratio (K := K) hm hn ht hle) (h.1.1 t ht hle)
      generalize 1 / (n : K) = a at *
      grind only
    generalize 1 / (n : K) = a at *
    grind only

end SkiRental
