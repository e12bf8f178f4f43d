import Prices
/-! # A check for certificates, and why it is sound

A certificate is a policy `f`, weights `w` on the seasons and weights `z` on the tails, all as
natural numbers up to a common scale. The policy bounds OPT from above, and the weights bound it
from below by weak duality. Nothing here needs trust: the conclusion is in the statement's terms. -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]

structure Certificate where
  f : List Nat
  w : List Nat
  z : List (List Nat)

/-! ## The check

`entry` and `total` use `Nat.rec` directly. Lean's kernel remembers the terms that it has reduced,
so each running sum is computed once, and the whole check takes O(n × tails) steps. -/

noncomputable section

def entry (numbers : List Nat) (t : Nat) : Nat :=
  List.headD (t.rec (0 :: numbers) fun _ rest => rest.tail) 0

def total (g : Nat → Nat) (x : Nat) : Nat := x.rec 0 fun t before => before + g (t + 1)

def everyDay (n : Nat) (p : Nat → Bool) : Bool := (List.range' 1 n).all p

def Fraction.add (a b : Fraction) : Fraction := ⟨a.num * b.den + b.num * a.den, a.den * b.den⟩

def Fraction.times (a : Fraction) (k : Nat) : Fraction := ⟨a.num * k, a.den⟩

def wellFormed (c : Tail Fraction) : Bool := 0 < c.γ.den && c.γ.den ≤ c.γ.num && 0 < c.δ.den

/-- `f`, divided by its sum, meets the tails and has no expected ratio above `upper`. -/
def checkPolicy (n : Nat) (tails : List (Tail Fraction)) (upper : Fraction) (f : Nat → Nat) :
    Bool :=
  0 < upper.den && everyDay n (fun x =>
    (total (fun t => (n + t - 1) * f t) x + x * (total f n - total f x)) * upper.den
      ≤ upper.num * (x * total f n)) &&
  0 < total f n && tails.all fun c => everyDay n fun x =>
    (total f x - total f (min x (c.γ.num * x / c.γ.den + 1 - n))) * c.δ.den ≤ c.δ.num * total f n

/-- Σ z, over the constraints in which day `t` is bad. -/
def badCharge (n t : Nat) : List (Tail Fraction × List Nat) → Nat
  | [] => 0
  | (c, z) :: rest => badCharge n t rest +
    (total (entry z) (min n ((c.γ.den * (n + t - 1) - 1) / c.γ.num)) - total (entry z) (t - 1))

/-- Σ δ z, over all tail constraints. -/
def allowance (n : Nat) : List (Tail Fraction × List Nat) → Fraction
  | [] => ⟨0, 1⟩
  | (c, z) :: rest => (allowance n rest).add (c.δ.times (total (entry z) n))

/-- Σ w × cost, over the seasons, for buying on day `t`. -/
def costCharge (n : Nat) (w : Nat → Nat) (t : Nat) : Nat :=
  total (fun x => x * w x) (t - 1) + (n + t - 1) * (total w n - total w (t - 1))

/-- `lower × Σ x w + Σ δ z` is at most the charge of every day. -/
def checkWeights (n : Nat) (rows : List (Tail Fraction × List Nat)) (lower : Fraction)
    (w : Nat → Nat) : Bool :=
  let bound := (lower.times (total (fun x => x * w x) n)).add (allowance n rows)
  0 < lower.den &&
    everyDay n (fun t => bound.num ≤ (costCharge n w t + badCharge n t rows) * bound.den) &&
    0 < total (fun x => x * w x) n

/-- `Σ δ z` is below the charge of every day, with no weight on any season. -/
def checkCover (n : Nat) (rows : List (Tail Fraction × List Nat)) : Bool :=
  everyDay n fun t => (allowance n rows).num < badCharge n t rows * (allowance n rows).den

def check (n : Nat) (tails : List (Tail Fraction)) (claim : Claim) (c : Certificate) : Bool :=
  tails.all wellFormed &&
  match claim with
  | .between lower upper =>
    checkPolicy n tails upper (entry c.f) && checkWeights n (tails.zip c.z) lower (entry c.w)
  | .infeasible => checkCover n (tails.zip c.z)

end

/-! ## From natural numbers to the field -/

variable {n t x : Nat} {tails : List (Tail Fraction)} {rows : List (Tail Fraction × List Nat)}
  {f : Nat → K}

theorem everyDay_iff {p : Nat → Bool} : everyDay n p = true ↔ ∀ x, 1 ≤ x → x ≤ n → p x = true := by
  simp only [everyDay, List.all_eq_true, List.mem_range'_1]; grind

theorem total_succ (g : Nat → Nat) : total g (x + 1) = total g x + g (x + 1) := rfl

theorem total_grows (g : Nat → Nat) (h : t ≤ x) : total g t ≤ total g x := by
  induction h with
  | refl => omega
  | step _ ih => rw [total_succ]; omega

theorem cast_total (g : Nat → Nat) : (total g x : K) = sum x fun t => (g t : K) := by
  induction x with
  | zero => exact Semiring.natCast_zero
  | succ x ih => rw [total_succ, Semiring.natCast_add, ih, sum]

theorem cast_interval (g : Nat → Nat) (a : Nat) {b : Nat} (hb : b ≤ n) :
    ((total g b - total g a : Nat) : K) =
      sum n fun t => if a < t ∧ t ≤ b then (g t : K) else 0 := by
  rcases Nat.le_total a b with h | h
  · have := congrArg (Nat.cast : Nat → K) (Nat.sub_add_cancel (total_grows g h))
    rw [Semiring.natCast_add] at this
    rw [sum_interval h hb, ← cast_total, ← cast_total, ← this]
    generalize ((total g b - total g a : Nat) : K) = gap
    clear this; grind only
  · rw [Nat.sub_eq_zero_of_le (total_grows g h), sum_zero fun _ _ _ => if_neg (by omega),
      Semiring.natCast_zero]

theorem Fraction.value_le {q : Fraction} {a : Nat} (h : 0 < q.den) :
    q.value ≤ (a : K) ↔ q.num ≤ a * q.den := by
  rw [value, div_le (cast_pos h), ← Semiring.natCast_mul, cast_le]

theorem Fraction.le_value {q : Fraction} {a : Nat} (h : 0 < q.den) :
    (a : K) ≤ q.value ↔ a * q.den ≤ q.num := by
  rw [value, le_div (cast_pos h), ← Semiring.natCast_mul, cast_le]

theorem Fraction.value_lt {q : Fraction} {a : Nat} (h : 0 < q.den) :
    q.value < (a : K) ↔ q.num < a * q.den := by
  rw [← Std.not_le, le_value h, Nat.not_le]

theorem Fraction.value_times (q : Fraction) (k : Nat) : (q.times k).value = q.value * (k : K) := by
  simp only [value, times, Semiring.natCast_mul, Field.div_eq_mul_inv]
  generalize (q.den : K)⁻¹ = a; grind only

theorem Fraction.value_add {a b : Fraction} (ha : 0 < a.den) (hb : 0 < b.den) :
    ((a.add b).value : K) = a.value + b.value := by
  have := cast_pos (K := K) ha
  have := cast_pos (K := K) hb
  simp only [value, add, Semiring.natCast_mul, Semiring.natCast_add]
  generalize (a.den : K) = p, (b.den : K) = q at *
  have : p ≠ 0 ∧ q ≠ 0 := by grind only
  simp only [Field.div_eq_mul_inv, Field.inv_mul]; grind only

theorem wellFormed_iff {c : Tail Fraction} :
    wellFormed c = true ↔ 0 < c.γ.den ∧ c.γ.den ≤ c.γ.num ∧ 0 < c.δ.den := by
  simp [wellFormed, and_assoc]

theorem bad_in_naturals {c : Tail Fraction} (hc : wellFormed c = true) (hx : 1 ≤ x) (hn : x ≤ n) :
    ratio n t x > (c.γ.value : K) ↔ t ≤ x ∧ c.γ.num * x < (n + t - 1) * c.γ.den := by
  obtain ⟨den, one, _⟩ := wellFormed_iff.mp hc
  have := (Fraction.le_value (K := K) (a := 1) den).mpr (by omega)
  rw [bad_iff (Semiring.natCast_one (α := K) ▸ this) hx hn, ← Fraction.value_times,
    Fraction.value_lt (q := c.γ.times x) den]
  rfl

/-! ## The policy -/

theorem expectedRatio_mul (hx : 1 ≤ x) (hn : x ≤ n) :
    expectedRatio n f x * (x : K) = sum n fun t => (cost n t x : K) * f t := by
  rw [CommSemiring.mul_comm, expectedRatio, ← sum_scale]
  exact sum_congr fun t _ _ => by rw [← ratio_mul hx hn]; generalize (x : K) = y; grind only

theorem cast_spent (g : Nat → Nat) (hn : x ≤ n) :
    ((total (fun t => (n + t - 1) * g t) x + x * (total g n - total g x) : Nat) : K) =
      sum n fun t => (cost n t x : K) * (g t : K) := by
  have early := cast_interval (K := K) (fun t => (n + t - 1) * g t) 0 hn
  rw [show total _ 0 = 0 from rfl, Nat.sub_zero] at early
  rw [Semiring.natCast_add, Semiring.natCast_mul, early, cast_interval g x (Nat.le_refl n),
    ← sum_scale, ← sum_add]
  refine sum_congr fun t _ _ => ?_
  by_cases late : t > x
  · rw [cost, if_neg (by omega), if_pos (by omega), if_pos late, AddCommMonoid.zero_add]
  · rw [cost, if_pos (by omega), if_neg (by omega), if_neg late, Semiring.mul_zero,
      Semiring.add_zero, Semiring.natCast_mul]

theorem checkPolicy_sound {upper : Fraction} {g : Nat → Nat}
    (formed : ∀ c ∈ tails, wellFormed c = true) (h : checkPolicy n tails upper g = true) :
    ∃ f : Nat → K, Achieves n (tails.map Tail.value) f upper.value := by
  simp only [checkPolicy, Bool.and_eq_true, decide_eq_true_eq, everyDay_iff, List.all_eq_true] at h
  obtain ⟨⟨⟨den, ratios⟩, mass⟩, chances⟩ := h
  have positive := cast_pos (K := K) mass
  have one : (total g n : K)⁻¹ * (total g n : K) = 1 :=
    Field.inv_mul_cancel (Std.ne_of_lt positive).symm
  have share := Std.le_of_lt (Field.IsOrdered.inv_pos_iff.mpr positive)
  generalize (total g n : K)⁻¹ = s at one share
  refine ⟨fun t => s * (g t : K), ⟨fun t _ _ => OrderedRing.mul_nonneg share (cast_nonneg _), ?_⟩,
    List.forall_mem_map.mpr fun c hc x hx hn => ?_, fun x hx hn => ?_⟩
  · rw [sum_scale, ← cast_total, one]
  · obtain ⟨γden, _, δden⟩ := wellFormed_iff.mp (formed c hc)
    have row := scale_le ((Fraction.le_value (K := K) (q := c.δ.times (total g n)) δden).mpr
      (chances c hc x hx hn)) share
    rw [cast_interval g _ hn, Fraction.value_times, ← sum_scale] at row
    refine Std.le_trans (Std.le_of_eq (sum_congr fun t ht _ => ?_))
      (Std.le_trans row (Std.le_of_eq ?_))
    · have := Nat.div_lt_iff_lt_mul (x := c.γ.num * x) (y := n + t - 1) γden
      simp only [Tail.value, bad_in_naturals (formed c hc) hx hn, ← this]
      generalize c.γ.num * x / c.γ.den = a
      split
      · rw [if_pos (by omega)]
      · rw [if_neg (by omega), Semiring.mul_zero]
    · rw [CommSemiring.mul_left_comm, one, Semiring.mul_one]; rfl
  · have row := scale_le ((Fraction.le_value (K := K) (q := upper.times (x * total g n)) den).mpr
      (ratios x hx hn)) share
    rw [cast_spent g hn, Fraction.value_times, Semiring.natCast_mul, ← sum_scale] at row
    refine cancel_le (cast_pos hx) ?_
    rw [CommSemiring.mul_comm, expectedRatio_mul hx hn,
      sum_congr fun _ _ _ => CommSemiring.mul_left_comm _ s _]
    refine Std.le_trans row (Std.le_of_eq ?_)
    generalize (total g n : K) = M, (x : K) = y at one ⊢
    clear ratios chances row positive; grind only

/-! ## The weights: weak duality -/

theorem allowance_den (formed : ∀ row ∈ rows, wellFormed row.1 = true) :
    0 < (allowance n rows).den := by
  induction rows with
  | nil => exact Nat.one_pos
  | cons row rest ih =>
    rw [List.forall_mem_cons] at formed
    exact Nat.mul_pos (ih formed.2) (wellFormed_iff.mp formed.1).2.2

/-- The tail constraints, each times its weight, and added up. -/
theorem badCharge_le (formed : ∀ row ∈ rows, wellFormed row.1 = true)
    (meets : ∀ row ∈ rows, ∀ x, 1 ≤ x → x ≤ n → chanceAbove n f row.1.γ.value x ≤ row.1.δ.value) :
    (sum n fun t => (badCharge n t rows : K) * f t) ≤ (allowance n rows).value := by
  induction rows with
  | nil =>
    simp only [badCharge, allowance, Fraction.value, Semiring.natCast_zero, sum_scale,
      Field.div_eq_mul_inv]
    grind only
  | cons row rest ih =>
    obtain ⟨c, z⟩ := row
    rw [List.forall_mem_cons] at formed meets
    obtain ⟨γden, one, δden⟩ := (wellFormed_iff (c := c)).mp formed.1
    simp only [badCharge, allowance, Semiring.natCast_add, Semiring.right_distrib, sum_add]
    rw [Fraction.value_add (b := c.δ.times _) (allowance_den formed.2) δden, Fraction.value_times,
      cast_total, ← sum_scale]
    refine OrderedAdd.add_le_add (ih formed.2 meets.2) (Std.le_trans (Std.le_of_eq ?_)
      (sum_le_sum fun x hx hn => OrderedRing.mul_le_mul_of_nonneg_right (meets.1 x hx hn)
        (cast_nonneg (entry z x))))
    simp only [cast_interval _ _ (Nat.min_le_left n _), chanceAbove,
      CommSemiring.mul_comm (sum _ _), ← sum_scale]
    rw [sum_swap]
    refine sum_congr fun x hx hn => sum_congr fun t ht _ => ?_
    have := Nat.le_div_iff_mul_le (x := x) (y := c.γ.den * (n + t - 1) - 1)
      (k := c.γ.num) (by omega)
    have := Nat.mul_pos (show 0 < c.γ.num by omega) hx
    have := Nat.mul_comm x c.γ.num
    have := Nat.mul_comm (n + t - 1) c.γ.den
    simp only [bad_in_naturals formed.1 hx hn]
    split
    · rw [if_pos (by omega), CommSemiring.mul_comm]
    · rw [if_neg (by omega), Semiring.mul_zero, Semiring.mul_zero]

theorem cast_costCharge (w : Nat → Nat) (ht : 1 ≤ t) (hn : t ≤ n) :
    (costCharge n w t : K) = sum n fun x => (w x : K) * (cost n t x : K) := by
  have early := cast_interval (K := K) (fun x => x * w x) 0 (show t - 1 ≤ n by omega)
  rw [show total _ 0 = 0 from rfl, Nat.sub_zero] at early
  rw [costCharge, Semiring.natCast_add, Semiring.natCast_mul, early,
    cast_interval w _ (Nat.le_refl n), ← sum_scale, ← sum_add]
  refine sum_congr fun x _ _ => ?_
  rw [CommSemiring.mul_comm (w x : K)]
  by_cases late : t > x
  · rw [cost, if_pos (by omega), if_neg (by omega), if_pos late, Semiring.mul_zero,
      Semiring.add_zero, Semiring.natCast_mul]
  · rw [cost, if_neg (by omega), if_pos (by omega), if_neg late, AddCommMonoid.zero_add]

/-- The ratio constraints, each times its weight, and added up. -/
theorem costCharge_le {r : K} (w : Nat → Nat) (h : ∀ x, 1 ≤ x → x ≤ n → expectedRatio n f x ≤ r) :
    (sum n fun t => (costCharge n w t : K) * f t) ≤ r * (total (fun x => x * w x) n : K) := by
  rw [sum_congr fun t ht hn => by rw [cast_costCharge w ht hn, CommSemiring.mul_comm, ← sum_scale],
    sum_swap, cast_total, ← sum_scale]
  refine sum_le_sum fun x hx hn => ?_
  rw [sum_congr (g := fun t => (w x : K) * ((cost n t x : K) * f t)) (by grind only), sum_scale,
    ← expectedRatio_mul hx hn, Semiring.natCast_mul]
  have := scale_le (scale_le (h x hx hn) (cast_nonneg x)) (cast_nonneg (w x))
  generalize (x : K) = a, (w x : K) = b at this ⊢
  clear h; grind only

/-- A mean under a policy is at least a bound on every value. -/
theorem le_mean {b : K} {v : Nat → K} (hf : IsPolicy n f) (h : ∀ t, 1 ≤ t → t ≤ n → b ≤ v t) :
    b ≤ sum n fun t => v t * f t := by
  have := sum_le_sum fun t ht hn =>
    OrderedRing.mul_le_mul_of_nonneg_right (h t ht hn) (hf.1 t ht hn)
  rwa [sum_scale, hf.2, Semiring.mul_one] at this

theorem check_sound : IsSound K check := by
  intro n tails claim c h
  simp only [check, Bool.and_eq_true, List.all_eq_true] at h
  obtain ⟨formed, h⟩ := h
  have rowsFormed (row) (h : row ∈ tails.zip c.z) := formed _ (List.of_mem_zip h).1
  have den := allowance_den (n := n) rowsFormed
  have tailRows {f : Nat → K} (meets : MeetsTails n (tails.map Tail.value) f) :=
    badCharge_le rowsFormed fun row h => meets _ (List.mem_map_of_mem (List.of_mem_zip h).1)
  generalize tails.zip c.z = rows at *
  cases claim with
  | between lower upper =>
    simp only [checkWeights, Bool.and_eq_true, decide_eq_true_eq, everyDay_iff] at h
    obtain ⟨policy, ⟨lowerDen, charges⟩, weight⟩ := h
    refine ⟨checkPolicy_sound formed policy, fun f r ⟨hf, meets, ratios⟩ => ?_⟩
    have mean := le_mean hf fun t ht hn =>
      (Fraction.value_le (K := K) (Nat.mul_pos lowerDen den)).mpr (charges t ht hn)
    simp only [Semiring.natCast_add, Semiring.right_distrib, sum_add] at mean
    rw [Fraction.value_add (a := lower.times _) lowerDen den, Fraction.value_times] at mean
    have := Std.le_trans mean
      (OrderedAdd.add_le_add (costCharge_le (entry c.w) ratios) (tailRows meets))
    refine cancel_le (cast_pos weight) ?_
    rwa [← OrderedAdd.add_le_left_iff, CommSemiring.mul_comm, CommSemiring.mul_comm r] at this
  | infeasible =>
    simp only [checkCover, decide_eq_true_eq, everyDay_iff] at h
    rintro ⟨f, hf, meets⟩
    have mean := le_mean hf fun t ht hn => (Fraction.value_le (K := K)
      (q := ⟨(allowance n rows).num + 1, (allowance n rows).den⟩) den).mpr (h t ht hn)
    have := (le_div (cast_pos den)).mp (Std.le_trans mean (tailRows meets))
    rw [Fraction.value, Field.div_eq_mul_inv, Semiring.mul_assoc,
      Field.inv_mul_cancel (Std.ne_of_lt (cast_pos den)).symm, Semiring.mul_one, cast_le] at this
    exact Nat.not_succ_le_self _ this

/-- `check_sound`, for a goal that is written with the numerals of `K`. -/
theorem by_certificate {goal : Prop} (n : Nat) (tails : List (Tail Fraction)) (claim : Claim)
    (c : Certificate) (same : claim.Holds (K := K) n (tails.map Tail.value) → goal)
    (passes : check n tails claim c = true) : goal :=
  same (check_sound n tails claim c passes)

/-- The first bound of `Prices.lean`, for an instance that is written with the numerals of `K`. -/
theorem for_every_price {written : List (Tail K)} {opt : K} (n : Nat) (tails : List (Tail Fraction))
    (answer : IsOpt n written opt)
    (same : tails.map Tail.value = written)
    (passes : (2 ≤ n && tails.all fun c => 0 < c.γ.den && 2 * c.γ.den ≤ c.γ.num) = true) :
    ∀ m, 1 ≤ m → ∃ g, Achieves m written g ((1 + 1 / OfNat.ofNat n) * opt) := by
  simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at passes
  obtain ⟨f, achieves⟩ := answer.1
  rw [Semiring.ofNat_eq_natCast n]
  refine fun m hm => ⟨_, bound_for_every_price hm passes.1 ?_ achieves⟩
  rw [← same, List.forall_mem_map, Semiring.ofNat_eq_natCast 2]
  exact fun c hc => (Fraction.le_value (passes.2 c hc).1).mpr (passes.2 c hc).2

theorem Fraction.value_whole (a : Nat) : (Fraction.value ⟨a, 1⟩ : K) = (a : K) := by
  simp only [value, Semiring.natCast_one]; grind only

/-- Closes `same` in the two theorems above, by reading each fraction as numerals of `K`. -/
macro "read_numerals" : tactic => `(tactic| (
  simp only [Claim.Holds, IsOpt, List.map, Tail.value, Fraction.value_whole]
  all_goals try simp only [Fraction.value, ← Semiring.ofNat_eq_natCast]
  all_goals exact id))

end SkiRental
