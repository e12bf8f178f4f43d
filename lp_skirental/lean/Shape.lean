import ClosedForms
/-! # Theorem 1: the shape of the optimum under one tail

In P_0 the greedy is classical until it has the mass δ. After P_0 the ratio constraints have room,
so the tail binds: the mass up to day x is δ more than that up to day γx - (n - 1). That maps each
interval onto the one before it, at γ times the speed. -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {n γ i j w x : Nat} {l δ opt : K} {f : Nat → K}

/-! ## The intervals -/

theorem divides_earlier (h : γ ^ (j + 1) ∣ n - 1) (hi : i ≤ j) : γ ^ (i + 1) ∣ n - 1 :=
  Nat.dvd_trans (Nat.pow_dvd_pow γ (by omega)) h

theorem daysIn_mul (h : γ ^ (j + 1) ∣ n - 1) : γ ^ (j + 1) * daysIn n γ j = n - 1 :=
  Nat.mul_div_cancel' h

theorem daysIn_pos (hn : 2 ≤ n) (h : γ ^ (j + 1) ∣ n - 1) : 1 ≤ daysIn n γ j :=
  Nat.pos_of_ne_zero fun zero => by have := daysIn_mul h; rw [zero] at this; omega

theorem daysIn_succ (hγ : 2 ≤ γ) (h : γ ^ (j + 1 + 1) ∣ n - 1) :
    γ * daysIn n γ (j + 1) = daysIn n γ j := by
  refine Nat.eq_of_mul_eq_mul_left (Nat.pow_pos (n := j + 1) (show 0 < γ by omega)) ?_
  rw [daysIn_mul (divides_earlier h (Nat.le_succ j)), ← Nat.mul_assoc, ← Nat.pow_succ, daysIn_mul h]

theorem daysIn_first (hγ : 2 ≤ γ) (h : γ ^ (j + 1) ∣ n - 1) :
    γ ^ j * daysIn n γ j = daysIn n γ 0 := by
  induction j with
  | zero => simp
  | succ j ih =>
    rw [Nat.pow_succ, Nat.mul_assoc, daysIn_succ hγ h, ih (divides_earlier h (Nat.le_succ j))]

/-- Claim 9. -/
theorem before_maps (hγ : 2 ≤ γ) (h : γ ^ (j + 1) ∣ n - 1) :
    γ * before n γ (j + 1) = before n γ j + (n - 1) := by
  induction j with
  | zero => simpa [before] using daysIn_mul h
  | succ j ih =>
    rw [before, Nat.mul_add, ih (divides_earlier h (Nat.le_succ j)), daysIn_succ hγ h, before]
    omega

/-- The intervals end before day (n - 1)/(γ - 1), after which no day is bad. -/
theorem interval_early (hn : 2 ≤ n) (hγ : 2 ≤ γ) (h : γ ^ (j + 1) ∣ n - 1)
    (hx : x ≤ before n γ (j + 1)) : x < n - 1 ∧ γ * x < x + (n - 1) := by
  have maps := before_maps hγ h
  have := daysIn_pos hn h
  obtain ⟨d, hd⟩ := Nat.exists_eq_add_of_le hx
  have := Nat.mul_le_mul_right d hγ
  have := Nat.mul_le_mul_right x hγ
  rw [hd, Nat.mul_add] at maps
  rw [before] at hd
  omega

theorem before_long (hγ : 2 ≤ γ) (h : γ ^ (j + 1) ∣ n - 1) :
    2 * j * daysIn n γ j ≤ before n γ j := by
  induction j with
  | zero => simp
  | succ j ih =>
    have ih := ih (divides_earlier h (Nat.le_succ j))
    have halves := daysIn_succ hγ h ▸ Nat.mul_le_mul_right (daysIn n γ (j + 1)) hγ
    have := Nat.mul_le_mul_left (2 * j) (show daysIn n γ (j + 1) ≤ daysIn n γ j by omega)
    rw [before, Nat.mul_succ, Nat.add_mul]; omega

theorem safeDay_whole (hx : 1 ≤ x) (hn : 1 ≤ n) (early : γ * x < x + (n - 1)) :
    safeDay n (γ : K) x = γ * x - (n - 1) := by
  have key (t) (ht : 1 ≤ t) (hm : t ≤ x) : safeDay n (γ : K) x < t ↔ γ * x < n + t - 1 := by
    rw [safeDay, lastWithin_lt ht hm, ← Semiring.natCast_mul, cast_lt]
  have := (key (γ * x - (n - 1) + 1) (by omega) (by omega)).mpr (by omega)
  by_cases zero : γ * x - (n - 1) = 0
  · omega
  · have := key (γ * x - (n - 1)) (by omega) (by omega); omega

/-! ## The hypothesis -/

/-- The ratio constraint of P_j's first day has room for the mass (j + 1) δ. -/
def HasRoom (n γ j : Nat) (l δ : K) : Prop :=
  j = 0 ∨ ((j : K) + 1) * δ * ((n : K) - 1) ≤ l * ((before n γ j : K) + 1)

theorem HasRoom.pred (hγ : 2 ≤ γ) (hl : 0 ≤ l) (h : γ ^ (j + 1) ∣ n - 1)
    (room : HasRoom n γ (j + 1) l δ) : HasRoom n γ j l δ := by
  refine (Nat.eq_zero_or_pos j).imp_right fun positive => ?_
  have room := room.resolve_left (by omega)
  have long := Nat.le_trans (Nat.mul_le_mul_right (daysIn n γ j) (show j + 1 ≤ 2 * j by omega))
    (before_long hγ h)
  have long := scale_le (cast_le (K := K).mpr long) hl
  have nonneg := cast_nonneg (K := K) j
  have room := scale_le room (show (0 : K) ≤ (j : K) + 1 by grind only)
  simp only [before, Semiring.natCast_add, Semiring.natCast_mul, Semiring.natCast_one] at room long
  exact cancel_le (c := (j : K) + 2) (by grind only) (by grind only)

theorem HasRoom.earlier (hγ : 2 ≤ γ) (hl : 0 ≤ l) (h : γ ^ (j + 1) ∣ n - 1)
    (room : HasRoom n γ j l δ) (hi : i ≤ j) : HasRoom n γ i l δ := by
  induction hi with
  | refl => exact room
  | @step j _ ih =>
    have h := divides_earlier h (Nat.le_succ j)
    exact ih h (room.pred hγ hl h)

/-- With room in P_1, the classical mass reaches δ within P_0 (Lemma 11). -/
theorem HasRoom.fills (hn : 2 ≤ n) (hl : 0 ≤ l) (h : γ ^ (0 + 1) ∣ n - 1)
    (room : HasRoom n γ 1 l δ) : δ ≤ classical n l (daysIn n γ 0) := by
  have room := room.resolve_left (by omega)
  have := classical_ge hn hl (daysIn n γ 0)
  have some := scale_le (cast_le (K := K).mpr (daysIn_pos hn h)) hl
  simp only [before, Nat.zero_add, Semiring.natCast_one] at room some
  exact cancel_le (pred_pos hn) (by grind only)

/-! ## The formula, for the greedy at any λ′ -/

theorem two_le_cast (hγ : 2 ≤ γ) : (2 : K) ≤ (γ : K) :=
  Semiring.ofNat_eq_natCast (α := K) 2 ▸ cast_le.mpr hγ

section
variable (hn : 2 ≤ n) (hγ : 2 ≤ γ) (hδ : 0 ≤ δ) (hl : 0 ≤ l)
include hn hγ hδ

/-- The two constraints of a day in one of the intervals. -/
theorem two_rows (l : K) (h : γ ^ (j + 1) ∣ n - 1) (hx : x + 1 ≤ before n γ (j + 1)) :
    let g := greedy n [⟨(γ : K), δ⟩] l
    excess n g (x + 1) ≤ l * ((x + 1 : Nat) : K) ∧
    sum (x + 1) g ≤ δ + sum (γ * (x + 1) - (n - 1)) g ∧
    (excess n g (x + 1) = l * ((x + 1 : Nat) : K) ∨
      sum (x + 1) g = δ + sum (γ * (x + 1) - (n - 1)) g) := by
  have ⟨below, early⟩ := interval_early hn hγ h hx
  have safe := safeDay_whole (K := K) (Nat.le_add_left 1 x) (by omega) early
  have day := greedy_saturates (one_tail hn (two_le_cast hγ) hδ).1 l (x := x) (by omega)
  have tail := day.tail _ List.mem_cons_self (by simp only [safe]; omega)
  simp only [safe] at tail
  refine ⟨day.ratio, by grind only, day.tight.imp_right ?_⟩
  rintro ⟨c, hc, _, tight⟩
  simp only [List.mem_singleton.mp hc, safe] at tight
  grind only

include hl

theorem first_interval (h : γ ^ (0 + 1) ∣ n - 1) (hw : w ≤ daysIn n γ 0) :
    sum w (greedy n [⟨(γ : K), δ⟩] l) = lesser δ (classical n l w) := by
  suffices let g := greedy n [⟨(γ : K), δ⟩] l
      (sum w g = classical n l w ∧ sum w g ≤ δ ∧ excess n g w = l * (w : K)) ∨
      (sum w g = δ ∧ δ ≤ classical n l w) by
    rw [lesser]; grind only
  induction w with
  | zero =>
    exact .inl ⟨classical_zero.symm, hδ, by rw [excess_zero, Semiring.natCast_zero]; grind only⟩
  | succ w ih =>
    have inside : w + 1 ≤ before n γ (0 + 1) := by simpa [before]
    have ⟨ratio, tail, tight⟩ := two_rows hn hγ hδ l h inside
    have nonneg := greedy_nonneg (one_tail hn (two_le_cast hγ) hδ).1 hl (w + 1) (by omega)
      (by have := interval_early hn hγ h inside; omega)
    have : γ * (w + 1) ≤ n - 1 := by simpa [← daysIn_mul h] using Nat.mul_le_mul_left γ hw
    have ih := ih (by omega)
    rw [show γ * (w + 1) - (n - 1) = 0 by omega, sum.eq_1] at tail tight
    generalize greedy n [⟨(γ : K), δ⟩] l = g at *
    have next := classical_succ (l := l) hn w
    have positive := pred_pos (K := K) hn
    rcases ih with ⟨same, _, level⟩ | ⟨full, past⟩
    · have below : sum (w + 1) g ≤ classical n l (w + 1) := by
        rw [excess_succ, Semiring.natCast_succ] at ratio
        exact cancel_le positive (by rw [sum]; clear tight; grind only)
      refine tight.imp (fun tight => ⟨?_, by grind only, tight⟩) (by grind only)
      have step := level_step level tight
      exact Std.le_antisymm below (cancel_le positive (by rw [sum]; clear tight ratio; grind only))
    · have := classical_grows hn hl (Nat.le_succ w)
      exact .inr ⟨by rw [sum] at tail ⊢; clear tight ratio next; grind only, Std.le_trans past this⟩

theorem greedy_shape (h : γ ^ (j + 1) ∣ n - 1) (room : HasRoom n γ j l δ) (hw : w ≤ daysIn n γ j) :
    sum (before n γ j + w) (greedy n [⟨(γ : K), δ⟩] l) =
      (j : K) * δ + lesser δ (classical n l (γ ^ j * w)) := by
  induction j generalizing w with
  | zero =>
    simp only [before, Nat.zero_add, Nat.pow_zero, Nat.one_mul, Semiring.natCast_zero]
    rw [first_interval hn hγ hδ hl h hw]; grind only
  | succ j ih =>
    have earlier := divides_earlier h (Nat.le_succ j)
    have ih {w} := ih (w := w) earlier (room.pred hγ hl earlier)
    cases w with
    | zero =>
      have fills := (room.earlier hγ hl h (i := 1) (by omega)).fills hn hl
        (divides_earlier h (Nat.zero_le _))
      rw [Nat.add_zero, before, ih (Nat.le_refl _), daysIn_first hγ earlier, Nat.mul_zero,
        classical_zero, Semiring.natCast_succ, lesser, lesser]
      clear ih; grind only
    | succ w =>
      have inside : before n γ (j + 1) + w + 1 ≤ before n γ (j + 1 + 1) := by
        rw [before.eq_2 n γ (j + 1)]; omega
      have ⟨_, tail, tight⟩ := two_rows hn hγ hδ l h inside
      have maps : γ * (before n γ (j + 1) + w + 1) - (n - 1) = before n γ j + γ * (w + 1) := by
        rw [Nat.add_assoc, Nat.mul_add, before_maps hγ earlier]; omega
      rw [maps, ih (daysIn_succ hγ h ▸ Nat.mul_le_mul_left γ hw), ← Nat.mul_assoc, ← Nat.pow_succ]
        at tail tight
      have capped : lesser δ (classical n l (γ ^ (j + 1) * (w + 1))) ≤ δ := by
        rw [lesser]; split <;> grind only
      have late := scale_le (cast_le (K := K).mpr (Nat.le_add_right (before n γ (j + 1)) w)) hl
      have totals := sum_nonneg (n := before n γ (j + 1) + w)
        (f := fun y => sum y (greedy n [⟨(γ : K), δ⟩] l)) fun y _ _ => sum_nonneg fun t a _ =>
          greedy_nonneg (one_tail hn (two_le_cast hγ) hδ).1 hl t a
            (by have := interval_early hn hγ h inside; omega)
      have room := room.resolve_left (by omega)
      rw [excess, sum.eq_2 fun y => sum y _, Semiring.natCast_succ] at tight
      rw [← Nat.add_assoc]
      rw [Semiring.natCast_succ] at room ⊢
      generalize lesser δ _ = part, sum (before n γ (j + 1) + w + 1) (greedy n [⟨(γ : K), δ⟩] l) = mass,
        ((before n γ (j + 1) + w : Nat) : K) = day at *
      clear ih
      rcases tight with tight | tight
      · have : ((j : K) + 1 + 1) * δ ≤ mass := cancel_le (pred_pos hn) (by grind only)
        clear tight room; grind only
      · grind only

end

/-! ## The optimal policy -/

theorem optimal_shape (hn : 2 ≤ n) (hγ : 2 ≤ γ) (hδ : 0 ≤ δ) (h : γ ^ (j + 1) ∣ n - 1)
    (best : IsOptimal n [⟨(γ : K), δ⟩] f opt) (room : HasRoom n γ j (opt - 1) δ) (hi : i ≤ j)
    (hw : w ≤ daysIn n γ i) :
    sum (before n γ i + w) f = (i : K) * δ + lesser δ (classical n (opt - 1) (γ ^ i * w)) := by
  have ⟨instance_, high⟩ := one_tail hn (two_le_cast (K := K) hγ) hδ
  have hl : 0 ≤ opt - 1 := by have := best.2.above_one instance_; grind only
  have divides := divides_earlier h hi
  have := interval_early hn hγ divides (x := before n γ i + w) (by rw [before]; omega)
  rw [sum_congr fun t a _ => optimum_unique instance_ high best.1 best.2 t a (by omega)]
  exact greedy_shape hn hγ hδ hl divides (room.earlier hγ hl h hi) hw

/-! ## The paper's hypothesis implies ours -/

theorem Achieves.half {tails : List (Tail K)} (hi : IsInstance n tails) (hn : 6 ≤ n)
    (h : Achieves n tails f opt) : 1 ≤ 2 * (opt - 1) := by
  have := h.above_one hi
  have mass := h.classical hi.1
  have := scale_le (growth_pow_le_three (K := K) hn) (c := opt - 1) (by grind only)
  rw [SkiRental.classical] at mass; grind only

/-- At n = 5, λ′ is just under 1/2. But two days still hold more than 1/4. -/
theorem Achieves.at_five {tails : List (Tail K)} (h : Achieves 5 tails f opt) :
    1 ≤ 4 * SkiRental.classical 5 (opt - 1) 2 := by
  have mass := h.classical (by omega)
  have : ((5 : Nat) : K) = 5 := (Semiring.ofNat_eq_natCast 5).symm
  have rate : (growth 5 : K) = 5 / 4 := by rw [growth, this]; grind only
  rw [SkiRental.classical, rate] at mass ⊢
  clear h this rate; grind only

structure AsPrinted (n γ j : Nat) (δ : K) : Prop where
  whole : 2 ≤ γ
  divides : γ ^ (j + 1) ∣ n - 1
  large : 2 * γ ^ (j + 1) + 1 ≤ n
  nonneg : 0 ≤ δ
  small : δ < 1 / (2 * (γ : K) * ((j : K) + 1))

namespace AsPrinted
variable (p : AsPrinted n γ j δ)
include p

theorem size : 2 * γ + 1 ≤ n ∧ (1 ≤ j → 6 ≤ n) := by
  have := p.large
  have := Nat.le_self_pow (Nat.succ_ne_zero j) γ
  refine ⟨by simp only [Nat.succ_eq_add_one] at *; omega, fun _ => ?_⟩
  have := Nat.le_trans (Nat.pow_le_pow_right (n := 2) (by omega) (show 2 ≤ j + 1 by omega))
    (Nat.pow_le_pow_left p.whole (j + 1))
  omega

theorem two_days (hi : i ≤ j) : 2 ≤ daysIn n γ i := by
  have := p.large
  have := Nat.pow_le_pow_right (n := γ) (by have := p.whole; omega) (show i + 1 ≤ j + 1 by omega)
  exact (Nat.le_div_iff_mul_le (Nat.pow_pos (by have := p.whole; omega))).mpr (by omega)

theorem budget : 2 * (((j : K) + 1) * δ * ((n : K) - 1)) ≤ (daysIn n γ 0 : K) := by
  have := two_le_cast (K := K) p.whole
  have := cast_nonneg (K := K) j
  have small := (le_div (OrderedRing.mul_pos (by grind only) (by grind only))).mp
    (Std.le_of_lt p.small)
  have := scale_le small (cast_nonneg (daysIn n γ 0))
  rw [← cast_pred (by have := p.size; omega), ← daysIn_mul (divides_earlier p.divides (Nat.zero_le j)),
    Nat.zero_add, Nat.pow_one, Semiring.natCast_mul]
  grind only

variable (best : IsOptimal n [⟨(γ : K), δ⟩] f opt)
include best

theorem positive : 0 < opt - 1 := by
  have := best.2.above_one (one_tail (by have := p.size; have := p.whole; omega)
    (two_le_cast p.whole) p.nonneg).1
  grind only

theorem half (hn : 6 ≤ n) : 1 ≤ 2 * (opt - 1) :=
  best.2.half (one_tail (by omega) (two_le_cast p.whole) p.nonneg).1 hn

theorem room : HasRoom n γ j (opt - 1) δ := by
  refine (Nat.eq_zero_or_pos j).imp_right fun positive => ?_
  have first : ∀ j, daysIn n γ 0 ≤ before n γ (j + 1) := fun j => by
    induction j <;> rw [before] <;> omega
  have first := cast_le (K := K).mpr (Nat.sub_add_cancel positive ▸ first (j - 1))
  have := scale_le (p.half best (p.size.2 positive)) (cast_nonneg (before n γ j))
  have := p.budget
  have := p.positive best
  grind only

/-- `x` days of the classical policy hold δ, if they are a (j + 1)-th of P_0. -/
theorem reaches (hn : 6 ≤ n) (enough : daysIn n γ 0 ≤ (j + 1) * x) :
    δ ≤ classical n (opt - 1) x := by
  have enough := Std.le_trans p.budget (cast_le (K := K).mpr enough)
  have := cast_nonneg (K := K) j
  rw [Semiring.natCast_mul, Semiring.natCast_succ] at enough
  have : 2 * δ * ((n : K) - 1) ≤ (x : K) :=
    cancel_le (c := (j : K) + 1) (by grind only) (by grind only)
  have := scale_le (p.half best hn) (cast_nonneg x)
  have := classical_ge (show 2 ≤ n by omega) (Std.le_of_lt (p.positive best)) x
  exact cancel_le (pred_pos (n := n) (by omega)) (by clear enough; grind only)

/-- A number of days of P_i that is enough for the mass δ. -/
theorem fills (hi : i ≤ j) : ∃ m, m < daysIn n γ i ∧ (1 ≤ j → m + 1 < daysIn n γ i) ∧
    δ ≤ classical n (opt - 1) (γ ^ i * (m + 1)) := by
  obtain ⟨m, days⟩ := Nat.exists_eq_add_of_le (p.two_days hi)
  have first := daysIn_first p.whole (divides_earlier p.divides hi)
  have ⟨least, six⟩ := p.size
  have whole := p.whole
  by_cases positive : 1 ≤ j
  · refine ⟨m, by omega, by omega, p.reaches best (six positive) ?_⟩
    rw [← first, Nat.mul_left_comm]
    exact Nat.mul_le_mul_left _
      (Nat.le_trans (by omega) (Nat.mul_le_mul_right (m + 1) (show 2 ≤ j + 1 by omega)))
  obtain rfl : j = 0 := by omega
  refine ⟨m + 1, by omega, by omega, ?_⟩
  rw [show m + 1 + 1 = daysIn n γ i by omega, first]
  by_cases hn : 6 ≤ n
  · exact p.reaches best hn (by omega)
  obtain ⟨rfl, rfl⟩ : n = 5 ∧ γ = 2 := by omega
  have budget := p.budget
  have := best.2.at_five
  rw [show daysIn 5 2 0 = 2 from rfl] at budget ⊢
  simp only [← Semiring.ofNat_eq_natCast] at budget
  grind only

end AsPrinted

/-! ## From the mass to f -/

theorem crossing {c : Nat → K} {m : Nat} (start : c 0 ≤ δ) (h : δ ≤ c (m + 1)) :
    ∃ k, k ≤ m ∧ c k ≤ δ ∧ δ ≤ c (k + 1) := by
  induction m with
  | zero => exact ⟨0, Nat.le_refl 0, start, h⟩
  | succ m ih =>
    by_cases earlier : δ ≤ c (m + 1)
    · exact (ih earlier).imp fun _ h => ⟨by omega, h.2⟩
    · exact ⟨m + 1, Nat.le_refl _, by grind only, h⟩

theorem sum_from (start m : Nat) :
    (sum m fun w => f (start + w)) = sum (start + m) f - sum start f := by
  induction m with
  | zero => simp only [sum, Nat.add_zero]; grind only
  | succ m ih => rw [sum, ih, ← Nat.add_assoc, sum]; grind only

theorem printed_shape : TheoremOneAsPrinted K := by
  intro n γ j δ opt f whole divides large nonneg small best i hi
  have p : AsPrinted n γ j δ := ⟨whole, divides, large, nonneg, small⟩
  have hn : 2 ≤ n := by have := p.size; omega
  have hl := Std.le_of_lt (p.positive best)
  let c (w : Nat) := classical n (opt - 1) (γ ^ i * w)
  have start : c 0 = 0 := classical_zero
  have grows {v w} (h : v ≤ w) : c v ≤ c w := classical_grows hn hl (Nat.mul_le_mul_left _ h)
  have mass {w} (hw : w ≤ daysIn n γ i) : sum (before n γ i + w) f = (i : K) * δ + lesser δ (c w) :=
    optimal_shape hn whole nonneg divides best (p.room best) hi hw
  have day {w} (hw : w < daysIn n γ i) :
      f (before n γ i + w + 1) = lesser δ (c (w + 1)) - lesser δ (c w) := by
    have after := mass hw
    rw [Nat.succ_eq_add_one, ← Nat.add_assoc, sum, mass (Nat.le_of_lt hw)] at after
    grind only
  have step (w) :
      (opt - 1) * (growth n ^ γ ^ i - 1) * (growth n ^ γ ^ i) ^ w = c (w + 1) - c w := by
    simp only [c, classical, pow_mul, Semiring.pow_succ]
    generalize (growth n : K) ^ γ ^ i = rate
    generalize rate ^ w = power
    grind only
  obtain ⟨m, inside, spare, enough⟩ := p.fills best hi
  obtain ⟨k, hk, below, above⟩ := crossing (c := c) (start ▸ nonneg) enough
  have under {w} (h : w ≤ k) : lesser δ (c w) = c w := by
    have := grows h; rw [lesser]; split <;> grind only
  have over {w} (h : k < w) : lesser δ (c w) = δ := by
    have := grows h; rw [lesser]; split <;> grind only
  refine ⟨k, by omega, by omega, fun w h => ?_, ?_, ?_, fun w h hw => ?_⟩
  · rw [day (by omega), under h, under (Nat.le_of_lt h), step]
  · rw [day (by omega), over (Nat.lt_succ_self k), under (Nat.le_refl k), step]; grind only
  · have first := mass (Nat.zero_le _)
    rw [Nat.add_zero, under (Nat.zero_le k), start] at first
    rw [sum_from, mass (by omega), over (Nat.lt_succ_self k), first]; grind only
  · rw [day hw, over h, over (by omega)]; grind only

theorem many_drops : DropsWithoutEnd K := by
  intro k
  have two : ((2 : Nat) : K) = 2 := (Semiring.ofNat_eq_natCast 2).symm
  obtain ⟨δ, positive, small⟩ :
      ∃ δ : K, 0 < δ ∧ δ < 1 / (2 * ((2 : Nat) : K) * (((k + 1 : Nat) : K) + 1)) := by
    have := cast_nonneg (K := K) (k + 1)
    have : (0 : K) < (2 * ((2 : Nat) : K) * (((k + 1 : Nat) : K) + 1))⁻¹ :=
      Field.IsOrdered.inv_pos_iff.mpr (by rw [two]; grind only)
    rw [Field.div_eq_mul_inv]
    generalize (2 * ((2 : Nat) : K) * (((k + 1 : Nat) : K) + 1))⁻¹ = a at *
    exact ⟨a / 2, by grind only, by grind only⟩
  generalize hn : 2 * 2 ^ (k + 1 + 1) + 1 = n
  have p : AsPrinted n 2 (k + 1) δ :=
    ⟨Nat.le_refl 2, ⟨2, by omega⟩, by omega, Std.le_of_lt positive, small⟩
  have size : 2 ≤ n := by have := p.size; omega
  have ⟨hi, high⟩ := one_tail size (two_le_cast (K := K) p.whole) p.nonneg
  obtain ⟨opt, best⟩ := exists_optimal hi high
  generalize greedy n _ (opt - 1) = f at best
  have rises (i) (h : i ≤ k + 1) : 0 < f (before n 2 i + 1) := by
    have mass {w} := optimal_shape (w := w) size p.whole p.nonneg p.divides best (p.room best) h
    have after := mass (w := 1) (by have := p.two_days h; omega)
    have start := mass (Nat.zero_le _)
    rw [Nat.add_zero, Nat.mul_zero, classical_zero] at start
    rw [sum, start, lesser, lesser] at after
    have := classical_ge size (Std.le_of_lt (p.positive best)) (2 ^ i * 1)
    have := OrderedRing.mul_pos (p.positive best)
      (cast_pos (K := K) (a := 2 ^ i * 1) (by simpa using Nat.two_pow_pos i))
    have : 0 < classical n (opt - 1) (2 ^ i * 1) :=
      (Field.IsOrdered.mul_lt_mul_iff_of_pos_left (pred_pos (K := K) size)).mp (by grind only)
    clear mass start; grind only
  refine ⟨n, _, f, opt, fun i => before n 2 i + 1, fun i => before n 2 (i + 1), hi, best,
    fun i h => ?_⟩
  obtain ⟨m, _, spare, _, _, _, zero⟩ := printed_shape n 2 (k + 1) δ opt f p.whole p.divides p.large
    p.nonneg p.small best i (by omega)
  have := (interval_early size p.whole (divides_earlier p.divides (i := i) (by omega))
    (Nat.le_refl _)).1
  have spare := spare (by omega)
  refine ⟨by simp, by simp only [before]; omega, by simp, by simp only; omega, rises i (by omega), ?_,
    rises (i + 1) (by omega)⟩
  rw [← zero (daysIn n 2 i - 1) (by omega) (by omega)]
  simp only [before]; congr 1; omega

end SkiRental
