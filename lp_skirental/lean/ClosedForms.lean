import Optimum
import Growth
/-! # The optimum with no tail, and with a tail whose δ is 0

On days when only the ratio constraint can bind, the mass plus λ′ grows by the factor q. -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {n x t₁ : Nat} {tails : List (Tail K)} {l γ opt : K} {f g : Nat → K}

/-- Under γ ≥ 2 - 1/n there is an optimum, and it is the greedy's at a λ′ that gives the mass 1. -/
theorem exists_optimal (hi : IsInstance n tails) (high : ∀ c ∈ tails, 2 - 1 / (n : K) ≤ c.γ) :
    ∃ opt, IsOptimal n tails (greedy n tails (opt - 1)) opt :=
  let ⟨_, policy, meets⟩ := last_day_meets hi high
  let ⟨opt, h⟩ := opt_exists hi policy meets
  ⟨opt, h, greedy_achieves hi h⟩

theorem one_tail (hn : 2 ≤ n) (hγ : 2 ≤ γ) {δ : K} (hδ : 0 ≤ δ) :
    IsInstance n [⟨γ, δ⟩] ∧ ∀ c ∈ [(⟨γ, δ⟩ : Tail K)], 2 - 1 / (n : K) ≤ c.γ := by
  have : (0 : K) ≤ 1 / (n : K) := (le_div (cast_pos (by omega))).mpr (by grind only)
  simp only [IsInstance, List.forall_mem_singleton]
  generalize 1 / (n : K) = a at *
  exact ⟨⟨hn, by grind only, hδ⟩, by grind only⟩

/-- Two tight ratio constraints, on consecutive days (Lemma 3). -/
theorem level_step (before : excess n g x = l * (x : K))
    (after : excess n g (x + 1) = l * ((x + 1 : Nat) : K)) :
    ((n : K) - 1) * g (x + 1) = sum x g + l := by
  rw [excess_succ, Semiring.natCast_succ] at after; grind only

theorem level_growth (hn : 2 ≤ n) (k : Nat)
    (tight : ∀ y, x ≤ y → y ≤ x + k → excess n g y = l * (y : K)) :
    sum (x + k) g + l = (sum x g + l) * growth n ^ k := by
  induction k with
  | zero => rw [Semiring.pow_zero, Nat.add_zero]; grind only
  | succ k ih =>
    have ih := ih fun y a b => tight y a (by omega)
    have step := level_step (tight (x + k) (by omega) (by omega)) (tight _ (by omega) (by omega))
    have := growth_mul (K := K) hn
    have := pred_pos (K := K) hn
    rw [← Nat.add_assoc, sum, Semiring.pow_succ, ← Semiring.mul_assoc, ← ih]
    clear tight ih; grind only

/-! ## No tail -/

theorem no_tails (hn : 2 ≤ n) : IsInstance n ([] : List (Tail K)) := ⟨hn, by simp⟩

theorem greedy_classical (hn : 2 ≤ n) (l : K) : sum n (greedy n [] l) = classical n l n := by
  have := level_growth (x := 0) (g := greedy n [] l) (l := l) hn n fun y _ hy => by
    cases y with
    | zero => rw [excess_zero, Semiring.natCast_zero]; grind only
    | succ y => simpa using (greedy_saturates (no_tails hn) l (x := y) (by omega)).tight
  rw [Nat.zero_add, sum] at this
  rw [classical]; grind only

/-- No tail can make the optimum better than the classical one. -/
theorem Achieves.classical (hn : 2 ≤ n) (h : Achieves n tails f opt) :
    1 ≤ classical n (opt - 1) n := by
  have free : Achieves n [] f opt := ⟨h.1, by simp [MeetsTails], h.2.2⟩
  rw [← greedy_classical hn]
  exact h.1.2 ▸ greedy_leads (no_tails hn) free.feasible n (Nat.le_refl n)

theorem classical_opt (hn : 2 ≤ n) : IsOpt n [] (1 / (1 - (1 - 1 / (n : K)) ^ n)) := by
  obtain ⟨opt, h, achieves⟩ := exists_optimal (no_tails (K := K) hn) (by simp)
  have mass := achieves.1.2
  rw [greedy_classical hn, classical] at mass
  have inverse : (1 - 1 / (n : K)) ^ n * growth n ^ n = 1 := by
    have := pred_pos (K := K) hn
    have := cast_pos (K := K) (a := n) (by omega)
    rw [← CommSemiring.mul_pow, show (1 - 1 / (n : K)) * growth n = 1 by rw [growth]; grind only,
      Semiring.one_pow]
  generalize (1 - 1 / (n : K)) ^ n = p, (growth n : K) ^ n = q at *
  have : opt * (1 - p) = 1 := by grind only
  rwa [show 1 / (1 - p) = opt by grind only]

/-! ## A pure tail -/

section
variable (hn : 2 ≤ n) (hγ : 2 ≤ γ) (first : (γ - 1) * (t₁ : K) = (n : K) - 1)
include hn hγ first

theorem first_day_bounds : 1 ≤ t₁ ∧ t₁ < n := by
  have positive := pred_pos (K := K) hn
  have := scale_le hγ (cast_nonneg t₁)
  refine ⟨Nat.pos_of_ne_zero fun zero => ?_, cast_lt (K := K).mp (by grind only)⟩
  rw [zero, Semiring.natCast_zero] at first; grind only

/-- Day `x` is bad in season `x` exactly when it comes before t₁. -/
theorem bad_before_first (hx : x < n) : safeDay n γ (x + 1) < x + 1 ↔ x + 1 < t₁ := by
  have one : 1 ≤ γ := by grind only
  have := Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := ((x + 1 : Nat) : K)) (b := (t₁ : K))
    (show 0 < γ - 1 by grind only)
  rw [← bad_last_day one (Nat.succ_pos x) hx, bad_iff one (Nat.succ_pos x) hx,
    ← cast_lt (K := K) (b := t₁), ← this, first, cast_pred (by omega), Semiring.natCast_add n]
  generalize ((x + 1 : Nat) : K) = y
  simp only [Nat.le_refl, true_and]; grind only

theorem nothing_before_first (hl : 0 ≤ l) : ∀ x, x < t₁ → sum x (greedy n [⟨γ, 0⟩] l) = 0 := by
  have hi := (one_tail hn hγ (Std.le_refl 0)).1
  have := (first_day_bounds hn hγ first).2
  intro x
  induction x using Nat.strongRecOn with | _ x ih => ?_
  intro early
  cases x with
  | zero => rfl
  | succ x =>
    have bad := (bad_before_first hn hγ first (x := x) (by omega)).mpr early
    have row := (greedy_saturates hi l (x := x) (by omega)).tail _ List.mem_cons_self bad
    have := sum_nonneg (n := x + 1) fun t a _ => greedy_nonneg hi hl t a (by omega)
    rw [ih _ bad (by omega)] at row
    grind only

theorem level_from_first (l : K) (late : t₁ ≤ x) (hx : x ≤ n) :
    excess n (greedy n [⟨γ, 0⟩] l) x = l * (x : K) := by
  obtain ⟨x, rfl⟩ : ∃ y, x = y + 1 := ⟨x - 1, by have := first_day_bounds hn hγ first; omega⟩
  refine (greedy_saturates (one_tail hn hγ (Std.le_refl 0)).1 l hx).tight.resolve_right ?_
  rintro ⟨c, hc, bad, _⟩
  rw [List.mem_singleton.mp hc, bad_before_first hn hγ first hx] at bad
  omega

theorem mass_at_first (hl : 0 ≤ l) : (γ - 1) * sum t₁ (greedy n [⟨γ, 0⟩] l) = l := by
  have ⟨positive, below⟩ := first_day_bounds hn hγ first
  have row := level_from_first hn hγ first l (Nat.le_refl t₁) (Nat.le_of_lt below)
  have nothing := nothing_before_first hn hγ first hl
  have := cast_pos (K := K) positive
  obtain ⟨x, rfl⟩ : ∃ y, t₁ = y + 1 := ⟨t₁ - 1, by omega⟩
  rw [excess, sum.eq_2 fun j => sum j _, sum_zero (n := x) fun j _ _ => nothing j (by omega)] at row
  generalize ((x + 1 : Nat) : K) = y, sum (x + 1) (greedy n [⟨γ, 0⟩] l) = s at *
  clear nothing; grind only

theorem mass_after_first (hl : 0 ≤ l) {k : Nat} (hk : t₁ + k ≤ n) :
    (γ - 1) * (sum (t₁ + k) (greedy n [⟨γ, 0⟩] l) + l) = γ * l * growth n ^ k := by
  have := mass_at_first hn hγ first hl
  rw [level_growth hn k fun y a _ => level_from_first hn hγ first l a (by omega)]
  generalize (growth n : K) ^ k = p; grind only

theorem pure_policy (hl : 0 ≤ l) {t : Nat} (ht : 1 ≤ t) (hle : t ≤ n) :
    greedy n [⟨γ, 0⟩] l t = if t < t₁ then 0 else if t = t₁ then l / (γ - 1) else
      γ * l / (((n : K) - 1) * (γ - 1)) * growth n ^ (t - t₁ - 1) := by
  obtain ⟨x, rfl⟩ : ∃ y, t = y + 1 := ⟨t - 1, by omega⟩
  have nothing := nothing_before_first hn hγ first hl
  have above : 0 < γ - 1 := by grind only
  split
  · have today := nothing (x + 1) ‹_›
    rw [sum, nothing x (by omega)] at today; grind only
  split
  · have lump := mass_at_first hn hγ first hl
    rw [← ‹x + 1 = t₁›, sum, nothing x (by omega)] at lump
    clear nothing first; grind only
  obtain ⟨k, rfl⟩ : ∃ k, x = t₁ + k := ⟨x - t₁, by omega⟩
  have step := level_step (level_from_first hn hγ first l (x := t₁ + k) (by omega) (by omega))
    (level_from_first hn hγ first l (by omega) hle)
  have mass := mass_after_first hn hγ first hl (k := k) (by omega)
  have both := OrderedRing.mul_pos (pred_pos (K := K) hn) above
  rw [← step] at mass
  rw [show t₁ + k + 1 - t₁ - 1 = k by omega]
  generalize (growth n : K) ^ k = p, greedy n [⟨γ, 0⟩] l (t₁ + k + 1) = today at *
  have : (((n : K) - 1) * (γ - 1)) * today = γ * l * p := by grind only
  generalize ((n : K) - 1) * (γ - 1) = d at this both
  clear nothing first step mass; grind only

theorem pure_opt (h : IsOptimal n [⟨γ, 0⟩] (greedy n [⟨γ, 0⟩] (opt - 1)) opt) :
    opt = 1 + (γ - 1) /
      (1 + γ / ((n : K) - 1) * ((n : K) * (growth n ^ (n - 1 - t₁) - 1) + 1)) := by
  have below := (first_day_bounds hn hγ first).2
  have := h.2.above_one (one_tail hn hγ (Std.le_refl 0)).1
  have mass := mass_after_first hn hγ first (l := opt - 1) (by grind only)
    (k := n - 1 - t₁ + 1) (by omega)
  rw [show t₁ + (n - 1 - t₁ + 1) = n by omega, h.2.1.2, Semiring.pow_succ] at mass
  have positive := pred_pos (K := K) hn
  generalize (growth n : K) ^ (n - 1 - t₁) = p at *
  have same : 1 + γ / ((n : K) - 1) * ((n : K) * (p - 1) + 1) = γ * p * growth n - (γ - 1) := by
    rw [growth]; clear mass first h; grind only
  rw [same]
  have : (opt - 1) * (γ * p * growth n - (γ - 1)) = γ - 1 := by clear same first h; grind only
  generalize γ * p * growth n - (γ - 1) = d at this
  clear same first mass h; grind only

end

end SkiRental
