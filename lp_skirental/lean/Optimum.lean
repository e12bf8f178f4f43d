import Greedy
/-! # From LP(λ′) to OPT: it exists, and under γ ≥ 2 - 1/n one policy attains it -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {n x : Nat} {tails : List (Tail K)} {l r opt : K} {f : Nat → K}

/-! ## A policy is a solution of LP(λ′) with mass 1 -/

theorem expectedRatio_eq (hx : 1 ≤ x) (hn : x ≤ n) :
    expectedRatio n f x = sum n f + ratioRow n f x := by
  have positive := cast_pos (K := K) hx
  have late (t) (h : x < t) : ratio n t x = (1 : K) := by
    rw [ratio, Nat.min_eq_left hn, cost, if_pos h]; grind only
  rw [expectedRatio, sum_congr (g := fun t => f t + (ratio n t x - 1) * f t) (by grind only),
    sum_add, sum_stops (f := fun t => (ratio n t x - 1) * f t) hn fun t h _ => by
      rw [late t h]; grind only]
  congr 1
  refine sum_congr fun t ht h => ?_
  obtain ⟨s, rfl⟩ : ∃ s, t = s + 1 := ⟨t - 1, by omega⟩
  rw [ratio, Nat.min_eq_left hn, cost, if_neg (by omega), show n + (s + 1) - 1 = n + s by omega,
    Semiring.natCast_add, Semiring.natCast_succ]
  generalize (x : K) = y at *
  clear late; grind only

theorem achieves_iff : Achieves n tails f (1 + l) ↔ FeasibleLP n tails l f ∧ sum n f = 1 := by
  unfold Achieves IsPolicy FeasibleLP
  constructor
  · exact fun ⟨⟨a, mass⟩, b, c⟩ => ⟨⟨a, b, fun x hx hn => by
      have := expectedRatio_eq (f := f) hx hn; have := c x hx hn; grind only⟩, mass⟩
  · exact fun ⟨⟨a, b, c⟩, mass⟩ => ⟨⟨a, mass⟩, b, fun x hx hn => by
      have := expectedRatio_eq (f := f) hx hn; have := c x hx hn; grind only⟩

theorem Achieves.feasible (h : Achieves n tails f r) : FeasibleLP n tails (r - 1) f :=
  (achieves_iff.mp (by rwa [show 1 + (r - 1) = r by grind])).1

theorem Achieves.relax {r' : K} (h : Achieves n tails f r) (hr : r ≤ r') : Achieves n tails f r' :=
  ⟨h.1, h.2.1, fun x hx hn => Std.le_trans (h.2.2 x hx hn) hr⟩

/-- No policy is perfect: the first day on which it may buy costs too much. -/
theorem Achieves.above_one (hi : IsInstance n tails) (h : Achieves n tails f r) : 1 < r := by
  refine Classical.byContradiction fun perfect => ?_
  have hf := (h.relax (r' := 1) (by grind)).feasible
  have nothing (x) (hn : x ≤ n) : sum x f = 0 ∧ excess n f x = 0 := by
    induction x with
    | zero => exact ⟨rfl, excess_zero⟩
    | succ x ih =>
      obtain ⟨_, _⟩ := ih (by omega)
      have row := (ratioRow_le (Nat.succ_pos x)).mp (hf.2.2 _ (Nat.succ_pos x) hn)
      rw [excess_succ] at row ⊢
      have : f (x + 1) ≤ 0 := cancel_le hi.pos (by grind only)
      have : f (x + 1) = 0 := Std.le_antisymm this (hf.1 _ (Nat.succ_pos x) hn)
      rw [sum]; grind only
  have := (nothing n (Nat.le_refl n)).1
  have := h.1.2
  grind only

theorem FeasibleLP.scale {s : K} (h : FeasibleLP n tails l f) (h0 : 0 ≤ s) (h1 : s ≤ 1) :
    FeasibleLP n tails (s * l) fun t => s * f t := by
  refine ⟨fun t ht hn => OrderedRing.mul_nonneg h0 (h.1 t ht hn), fun c hc x hx hn => ?_,
    fun x hx hn => ?_⟩
  · refine Std.le_trans (sum_le_sum fun t ht hn => ?_) (h.2.1 c hc x hx hn)
    have := scale_le h1 (h.1 t ht hn)
    split <;> grind only
  · refine Std.le_trans (Std.le_of_eq ?_) (scale_le (h.2.2 x hx hn) h0)
    rw [ratioRow, ratioRow, ← sum_scale]
    exact sum_congr fun t _ _ => by generalize _ / (x : K) = a; grind only

/-- A solution of mass M ≥ 1 scales down to a policy, with the ratio 1 + λ′/M. -/
theorem FeasibleLP.policy (h : FeasibleLP n tails l f) (mass : 1 ≤ sum n f) :
    ∃ g, Achieves n tails g (1 + l / sum n f) := by
  have positive : 0 < sum n f := by grind
  have scaled := h.scale (s := 1 / sum n f) ((le_div positive).mpr (by grind))
    ((div_le positive).mpr (by grind))
  rw [show 1 / sum n f * l = l / sum n f by grind] at scaled
  exact ⟨_, achieves_iff.mpr ⟨scaled, by rw [sum_scale]; grind⟩⟩

theorem achieves_iff_mass (hi : IsInstance n tails) (hl : 0 ≤ l) :
    (∃ f, Achieves n tails f (1 + l)) ↔ 1 ≤ sum n (greedy n tails l) := by
  constructor
  · intro ⟨f, hf⟩
    obtain ⟨feasible, mass⟩ := achieves_iff.mp hf
    exact mass ▸ greedy_leads hi feasible n (Nat.le_refl n)
  · intro mass
    obtain ⟨f, hf⟩ := (greedy_feasible hi hl).policy mass
    have := (div_le (a := l) (c := l) (by grind : 0 < sum n (greedy n tails l))).mpr
      (by have := scale_le mass hl; grind only)
    exact ⟨f, hf.relax (by generalize l / _ = a at *; grind only)⟩

/-! ## OPT exists

An ordered field need not be complete, so we cannot take an infimum. But the greedy's mass is the
lowest of finitely many lines in λ′, and there is a first λ′ at which they all reach 1. -/

/-- `F` is the lowest of finitely many lines (slope, intercept), of which none falls. -/
def LowestOfLines (F : K → K) : Prop :=
  ∃ lines : List (K × K), (∀ p ∈ lines, 0 ≤ p.1) ∧
    ∀ l, (∀ p ∈ lines, F l ≤ p.1 * l + p.2) ∧ ∃ p ∈ lines, F l = p.1 * l + p.2

namespace LowestOfLines
variable {F G H : K → K} {a : K}

theorem line (ha : 0 ≤ a) (b : K) (h : ∀ l, F l = a * l + b) : LowestOfLines F :=
  ⟨[(a, b)], by simpa, fun l => by simp [h l, Std.le_refl]⟩

theorem combine (hF : LowestOfLines F) (hG : LowestOfLines G) (ha : 0 ≤ a)
    (h : ∀ l, H l = a * (F l + G l)) : LowestOfLines H := by
  obtain ⟨ps, risingF, hF⟩ := hF
  obtain ⟨qs, risingG, hG⟩ := hG
  refine ⟨ps.flatMap fun p => qs.map fun q => (a * (p.1 + q.1), a * (p.2 + q.2)), ?_, fun l => ?_⟩
  all_goals simp only [List.mem_flatMap, List.mem_map]
  · rintro _ ⟨p, hp, q, hq, rfl⟩
    exact OrderedRing.mul_nonneg ha (by have := risingF p hp; have := risingG q hq; grind only)
  constructor
  · rintro _ ⟨p, hp, q, hq, rfl⟩
    have := scale_le ((hF l).1 p hp) ha
    have := scale_le ((hG l).1 q hq) ha
    rw [h]; grind only
  · obtain ⟨p, hp, onF⟩ := (hF l).2
    obtain ⟨q, hq, onG⟩ := (hG l).2
    exact ⟨_, ⟨p, hp, q, hq, rfl⟩, by rw [h, onF, onG]; grind only⟩

theorem lowest {caps : List (K → K)} (h : ∀ F ∈ caps, LowestOfLines F)
    (below : ∀ l, ∀ F ∈ caps, H l ≤ F l) (meets : ∀ l, ∃ F ∈ caps, H l = F l) :
    LowestOfLines H := by
  suffices ∃ lines : List (K × K), (∀ p ∈ lines, 0 ≤ p.1 ∧ ∀ l, H l ≤ p.1 * l + p.2) ∧
      ∀ F ∈ caps, ∀ l, ∃ p ∈ lines, F l = p.1 * l + p.2 by
    obtain ⟨lines, above, on⟩ := this
    refine ⟨lines, fun p hp => (above p hp).1, fun l => ⟨fun p hp => (above p hp).2 l, ?_⟩⟩
    obtain ⟨F, hF, same⟩ := meets l
    exact same ▸ on F hF l
  clear meets
  induction caps with
  | nil => exact ⟨[], by simp⟩
  | cons F caps ih =>
    simp only [List.forall_mem_cons] at h below ⊢
    obtain ⟨qs, above, on⟩ := ih h.2 fun l => (below l).2
    obtain ⟨ps, rising, hF⟩ := h.1
    refine ⟨ps ++ qs, List.forall_mem_append.mpr ⟨fun p hp => ?_, above⟩, fun l => ?_,
      fun G hG l => ?_⟩
    · exact ⟨rising p hp, fun l => Std.le_trans (below l).1 ((hF l).1 p hp)⟩
    · exact (hF l).2.imp fun _ h => ⟨List.mem_append_left _ h.1, h.2⟩
    · exact (on G hG l).imp fun _ h => ⟨List.mem_append_right _ h.1, h.2⟩

theorem first_crossing (hF : LowestOfLines F) (reached : 1 ≤ F l) :
    ∃ first, 0 ≤ first ∧ 1 ≤ F first ∧ ∀ l, 0 ≤ l → 1 ≤ F l → first ≤ l := by
  obtain ⟨lines, rising, hF⟩ := hF
  have all (l) : 1 ≤ F l ↔ ∀ p ∈ lines, 1 ≤ p.1 * l + p.2 := by
    obtain ⟨below, p, hp, on⟩ := hF l
    exact ⟨fun h p hp => Std.le_trans h (below p hp), fun h => on ▸ h p hp⟩
  simp only [all] at reached ⊢
  clear all hF
  induction lines with
  | nil => exact ⟨0, Std.le_refl _, by simp, fun _ h _ => h⟩
  | cons p lines ih =>
    simp only [List.forall_mem_cons] at rising reached ⊢
    obtain ⟨first, nonneg, reaches, least⟩ := ih rising.2 reached.2
    by_cases enough : 1 ≤ p.1 * first + p.2
    · exact ⟨first, nonneg, ⟨enough, reaches⟩, fun l hl h => least l hl h.2⟩
    have slope : 0 < p.1 := by
      rcases Std.le_iff_lt_or_eq.mp rising.1 with h | h
      · exact h
      · have := reached.1; rw [← h] at this enough; grind only
    have later : first ≤ (1 - p.2) / p.1 := (le_div slope).mpr (by grind only)
    refine ⟨_, Std.le_trans nonneg later, ⟨Std.le_of_eq (by grind only), fun q hq => ?_⟩,
      fun l _ h => (div_le slope).mpr (by have := h.1; grind only)⟩
    have := scale_le later (rising.2 q hq)
    have := reaches q hq
    generalize (1 - p.2) / p.1 = crossing at *
    grind only

end LowestOfLines

theorem greedy_lines (hi : IsInstance n tails) :
    ∀ x, x ≤ n → LowestOfLines fun l => sum x (greedy n tails l) := by
  have constant (b : K) : LowestOfLines fun _ => b := .line (Std.le_refl 0) b (by grind)
  have one : (0 : K) ≤ 1 := by grind
  intro x
  induction x using Nat.strongRecOn with | _ x ih => ?_
  intro hn
  cases x with
  | zero => exact constant 0
  | succ x =>
  have earlier (m) (hm : m ≤ x) :
      LowestOfLines fun l => sum m fun j => sum j (greedy n tails l) := by
    induction m with
    | zero => exact constant 0
    | succ m inner =>
      exact (inner (by omega)).combine (ih (m + 1) (by omega) (by omega)) one
        fun l => by rw [sum]; grind only
  let ratioCap (l : K) :=
    (l * ((x + 1 : Nat) : K) + sum x fun j => sum j (greedy n tails l)) / ((n : K) - 1)
  let tailCap (c : Tail K) (l : K) := c.δ + sum (safeDay n c.γ (x + 1)) (greedy n tails l)
  have row (l : K) : excess n (greedy n tails l) (x + 1) = sum (x + 1) (greedy n tails l) *
      ((n : K) - 1) - sum x fun j => sum j (greedy n tails l) := by
    rw [excess, sum.eq_2 fun j => sum j (greedy n tails l)]; grind only
  apply LowestOfLines.lowest
    (caps := ratioCap :: (tails.filter fun c => safeDay n c.γ (x + 1) < x + 1).map tailCap)
  all_goals
    try simp only [List.forall_mem_cons, List.forall_mem_map, List.mem_filter, decide_eq_true_eq]
  · refine ⟨?_, fun c ⟨_, bad⟩ => (constant c.δ).combine (ih _ bad (by omega)) one (by grind only)⟩
    refine (LowestOfLines.line (cast_nonneg (x + 1)) 0 fun _ => rfl).combine
      (earlier x (Nat.le_refl x)) (a := 1 / ((n : K) - 1)) ((le_div hi.pos).mpr (by grind only))
      fun l => ?_
    simp only [ratioCap, Field.div_eq_mul_inv]; grind only
  · intro l
    have fits := greedy_saturates hi l hn
    refine ⟨(le_div hi.pos).mpr ?_, fun c ⟨hc, bad⟩ => ?_⟩
    · have := row l ▸ fits.ratio; grind only
    · have := fits.tail c hc bad; grind only
  · intro l
    rcases (greedy_saturates hi l hn).tight with tight | ⟨c, hc, bad, tight⟩
    · refine ⟨ratioCap, List.mem_cons_self, ?_⟩
      have := hi.pos
      simp only [ratioCap, ← tight, row]; grind only
    · exact ⟨tailCap c, List.mem_cons_of_mem _ (List.mem_map_of_mem (by simp [hc, bad])),
        by grind only⟩

theorem opt_exists (hi : IsInstance n tails) (policy : IsPolicy n f)
    (meets : MeetsTails n tails f) : ∃ opt, IsOpt n tails opt := by
  have bounded (m : Nat) : ∃ r, ∀ x, x < m → expectedRatio n f x ≤ r := by
    induction m with
    | zero => exact ⟨0, by simp⟩
    | succ m ih =>
      obtain ⟨r, hr⟩ := ih
      exact ⟨if r < expectedRatio n f m then expectedRatio n f m else r, by grind⟩
  have mass {f r} (h : Achieves n tails f r) :
      0 ≤ r - 1 ∧ 1 ≤ sum n (greedy n tails (r - 1)) :=
    ⟨by have := h.above_one hi; grind only, h.1.2 ▸ greedy_leads hi h.feasible n (Nat.le_refl n)⟩
  obtain ⟨r, hr⟩ := bounded (n + 1)
  have start := mass (r := r) ⟨policy, meets, fun x _ hn => hr x (by omega)⟩
  obtain ⟨l, hl, reaches, least⟩ := (greedy_lines hi n (Nat.le_refl n)).first_crossing start.2
  refine ⟨1 + l, (achieves_iff_mass hi hl).mpr reaches, fun f r h => ?_⟩
  have := least _ (mass h).1 (mass h).2
  grind only

/-! ## The optimal policy -/

/-- At OPT the greedy's mass is exactly 1: any more would scale down to a better policy. -/
theorem greedy_achieves (hi : IsInstance n tails) (h : IsOpt n tails opt) :
    Achieves n tails (greedy n tails (opt - 1)) opt := by
  obtain ⟨⟨f, hf⟩, least⟩ := h
  have hl : 0 < opt - 1 := by have := hf.above_one hi; grind only
  have feasible := greedy_feasible hi (Std.le_of_lt hl)
  have mass := hf.1.2 ▸ greedy_leads hi hf.feasible n (Nat.le_refl n)
  obtain ⟨g, hg⟩ := feasible.policy mass
  have : opt - 1 ≤ (opt - 1) / sum n (greedy n tails (opt - 1)) := by
    have := least g _ hg; generalize (opt - 1) / _ = a at *; grind only
  have := (le_div (by grind only)).mp this
  have := achieves_iff.mpr ⟨feasible, Std.le_antisymm (cancel_le hl (by grind only)) mass⟩
  rwa [show 1 + (opt - 1) = opt by grind only] at this

/-- Under γ ≥ 2 - 1/n, day n is bad in no season (Observation 2). -/
theorem last_day_safe {γ : K} {t : Nat} (hi : IsInstance n tails) (hγ : 1 ≤ γ)
    (high : 2 - 1 / (n : K) ≤ γ) (hx : 1 ≤ x) (hn : x ≤ n) (ht : t = n) : ¬ ratio n t x > γ := by
  rw [bad_iff hγ hx hn, ht]
  rintro ⟨reached, bad⟩
  obtain rfl : x = n := by omega
  have positive := cast_pos (K := K) hx
  have := scale_le high (Std.le_of_lt positive)
  have : (x : K) * (1 / (x : K)) = 1 := by grind only
  have : ((x + x - 1 : Nat) : K) + 1 = (x : K) + (x : K) := by
    rw [← Semiring.natCast_succ, ← Semiring.natCast_add]; congr 1; omega
  generalize ((x + x - 1 : Nat) : K) = a, 1 / (x : K) = b at *
  grind only

theorem last_day_meets (hi : IsInstance n tails) (high : ∀ c ∈ tails, 2 - 1 / (n : K) ≤ c.γ) :
    ∃ f : Nat → K, IsPolicy n f ∧ MeetsTails n tails f := by
  refine ⟨fun t => if t = n then 1 else 0, ⟨by grind, ?_⟩, fun c hc x hx hn => ?_⟩
  · obtain ⟨m, rfl⟩ : ∃ m, n = m + 1 := ⟨n - 1, by have := hi.1; omega⟩
    rw [sum, sum_zero fun t _ _ => if_neg (by omega), if_pos rfl]; grind only
  · rw [chanceAbove, sum_zero fun t _ _ => ?_]
    · exact (hi.2 c hc).2
    · have := last_day_safe (t := t) hi (hi.2 c hc).1 (high c hc) hx hn
      grind only

/-- No tail counts on day n, so the greedy's ratio constraint is tight there. A policy that fell
behind on any day would break that constraint. -/
theorem optimum_unique (hi : IsInstance n tails) (high : ∀ c ∈ tails, 2 - 1 / (n : K) ≤ c.γ)
    (h : IsOpt n tails opt) (hf : Achieves n tails f opt) :
    ∀ t, 1 ≤ t → t ≤ n → f t = greedy n tails (opt - 1) t := by
  have hn : 1 ≤ n := by have := hi.1; omega
  have leads := greedy_leads hi hf.feasible
  have tight : excess n (greedy n tails (opt - 1)) n = (opt - 1) * (n : K) := by
    have last := greedy_saturates hi (opt - 1) (show n - 1 < n by omega)
    rw [show n - 1 + 1 = n by omega] at last
    refine last.tight.resolve_right fun ⟨c, hc, bad, _⟩ => ?_
    exact last_day_safe hi (hi.2 c hc).1 (high c hc) hn (Nat.le_refl n) rfl
      ((bad_last_day (hi.2 c hc).1 hn (Nat.le_refl n)).mpr bad)
  have row := (ratioRow_le hn).mp (hf.feasible.2.2 n hn (Nat.le_refl n))
  rw [← tight, excess, excess, hf.1.2, (greedy_achieves hi h).1.2] at row
  generalize greedy n tails (opt - 1) = g at *
  have level (x) (hx : x ≤ n) : sum x f = sum x g := by
    cases x with
    | zero => rfl
    | succ x =>
      have gaps (j) (_ : 1 ≤ j) (hj : j ≤ n) : 0 ≤ sum j g + (-1) * sum j f := by
        have := leads j hj; grind only
      have before := sum_nonneg (n := x) fun j h _ => gaps j h (by omega)
      have all := sum_grows hx gaps
      rw [sum, sum_add (n := n), sum_scale (n := n)] at all
      have := leads _ hx
      grind only
  intro t ht hn
  obtain ⟨x, rfl⟩ : ∃ x, t = x + 1 := ⟨t - 1, by omega⟩
  have today := level _ hn
  rw [sum, sum, level x (by omega)] at today
  grind only

theorem optimum_tight (hi : IsInstance n tails) (h : IsOpt n tails opt) (hx : 1 ≤ x) (hn : x ≤ n) :
    expectedRatio n (greedy n tails (opt - 1)) x = opt ∨
    ∃ c ∈ tails, ratio n x x > c.γ ∧ chanceAbove n (greedy n tails (opt - 1)) c.γ x = c.δ := by
  have today := greedy_saturates hi (opt - 1) (show x - 1 < n by omega)
  rw [show x - 1 + 1 = x by omega] at today
  refine today.tight.imp (fun tight => ?_) fun ⟨c, hc, bad, tight⟩ => ⟨c, hc, ?_⟩
  · have := cast_pos (K := K) hx
    rw [expectedRatio_eq hx hn, (greedy_achieves hi h).1.2, ratioRow_eq, tight]; grind only
  · rw [bad_last_day (hi.2 c hc).1 hx hn, chanceAbove_eq (hi.2 c hc).1 hx hn]
    exact ⟨bad, tight⟩

end SkiRental
