"""Each public function's further keywords. .ci/write_keywords.py writes this file."""

# ruff: noqa: UP013
# fmt: off
from collections.abc import Mapping
from typing import TypedDict

from zinsfuss.api.argument_types import (
    ByYears,
    Dates,
    GivenCurve,
    OneOrMany,
    OtherLives,
    Printed,
    Tables,
)
from zinsfuss.files.choices import Location

TableKeywords = TypedDict("TableKeywords", {
    "column": int | str | None, "decimal": str | None, "encoding": str | None,
    "expand": bool | None, "first_age": int | None, "improvement_column": int | str | None,
    "improvement_decimal": str | None, "improvement_member": int | str | None,
    "improvement_sheet": int | str | None, "improvement_sign": str | None,
    "improvement_unit": str | None, "improvement_where": Mapping[str, object] | None,
    "last_age": int | None, "measure": str | None, "member": int | str | None,
    "select_rows": str | None, "sheet": int | str | None, "unit": str | None,
    "where": Mapping[str, object] | None,
}, total=False)

AnnuityKeywords = TypedDict("AnnuityKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "base_year": int | None, "birth_date": Dates,
    "birth_year": OneOrMany, "complete": OneOrMany, "compounding": float | str | None,
    "convergence": float | None, "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "death_before_start": OneOrMany, "decreasing": OneOrMany,
    "end_age": OneOrMany, "expense": ByYears, "extrapolate": str | None, "fractional": str | None,
    "growth_before_start": OneOrMany, "improvement": Tables | None, "increasing": OneOrMany,
    "input_decimal": str | None, "lapse": ByYears, "last_liquid": float | None,
    "premium": OneOrMany, "premium_frequency": OneOrMany, "premium_term": OneOrMany,
    "return_premiums": OneOrMany, "reversion": OneOrMany, "sex": OneOrMany, "spread": OneOrMany,
    "start_age": OneOrMany, "status": OneOrMany, "strict": bool | None, "surrender_value": ByYears,
    "table_before_start": Tables | None, "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

InsuranceKeywords = TypedDict("InsuranceKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "base_year": int | None, "birth_date": Dates,
    "birth_year": OneOrMany, "compounding": float | str | None, "convergence": float | None,
    "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "decreasing": OneOrMany, "end_age": OneOrMany, "expense": ByYears,
    "extrapolate": str | None, "fractional": str | None, "improvement": Tables | None,
    "increasing": OneOrMany, "input_decimal": str | None, "lapse": ByYears,
    "last_liquid": float | None, "premium": OneOrMany, "premium_frequency": OneOrMany,
    "premium_term": OneOrMany, "return_premiums": OneOrMany, "sex": OneOrMany, "spread": OneOrMany,
    "start_age": OneOrMany, "status": OneOrMany, "strict": bool | None, "surrender_value": ByYears,
    "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

PremiumKeywords = TypedDict("PremiumKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "base_year": int | None, "birth_date": Dates,
    "birth_year": OneOrMany, "compounding": float | str | None, "convergence": float | None,
    "count": OneOrMany, "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "decreasing": OneOrMany, "end_age": OneOrMany,
    "extrapolate": str | None, "fractional": str | None, "improvement": Tables | None,
    "increasing": OneOrMany, "input_decimal": str | None, "last_liquid": float | None,
    "percentile": OneOrMany, "policies": OneOrMany, "preliminary_term": OneOrMany,
    "premium": OneOrMany, "return_premiums": OneOrMany, "sex": OneOrMany, "spread": OneOrMany,
    "start_age": OneOrMany, "status": OneOrMany, "strict": bool | None, "surrender_value": ByYears,
    "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

ReserveKeywords = TypedDict("ReserveKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "amount": ByYears, "base_year": int | None, "beta": OneOrMany,
    "birth_date": Dates, "birth_year": OneOrMany, "compounding": float | str | None,
    "convergence": float | None, "count": OneOrMany, "curve": GivenCurve | None,
    "curve_column": int | str | None, "curve_compounding": float | str | None, "curve_date": Dates,
    "curve_kind": str | None, "curve_member": int | str | None, "curve_sheet": int | str | None,
    "curve_unit": str | None, "date_order": str | None, "decreasing": OneOrMany, "defer": OneOrMany,
    "degree": float | None, "end_age": OneOrMany, "expense": ByYears, "extrapolate": str | None,
    "first_payment": float | None, "fractional": str | None, "frequency": OneOrMany,
    "growth": OneOrMany, "horizon": float | None, "improvement": Tables | None,
    "increasing": OneOrMany, "input_decimal": str | None, "k1": OneOrMany, "k2": OneOrMany,
    "k_from": Tables | None, "kind": OneOrMany, "lapse": ByYears, "last_liquid": float | None,
    "parabola_age": int | None, "parabola_column": str | None, "percentile": OneOrMany,
    "pivot": float | None, "policies": OneOrMany, "preliminary_term": OneOrMany,
    "premium": OneOrMany, "premium_frequency": OneOrMany, "premium_term": OneOrMany,
    "return_premiums": OneOrMany, "sex": OneOrMany, "spread": OneOrMany, "standard": Tables | None,
    "start_age": OneOrMany, "status": OneOrMany, "strict": bool | None, "surrender_value": ByYears,
    "term": OneOrMany, "timing": OneOrMany, "ultimate_rate": float | None, "valuation_date": Dates,
    "via": str | None,
}, total=False)

MoveKeywords = TypedDict("MoveKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "amount": ByYears, "base_year": int | None, "beta": OneOrMany,
    "birth_date": Dates, "birth_year": OneOrMany, "complete": OneOrMany,
    "compounding": float | str | None, "convergence": float | None, "count": OneOrMany,
    "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "death_before_start": OneOrMany, "decreasing": OneOrMany,
    "defer": OneOrMany, "degree": float | None, "end_age": OneOrMany, "expense": ByYears,
    "extrapolate": str | None, "first_payment": float | None, "fractional": str | None,
    "frequency": OneOrMany, "growth": OneOrMany, "growth_before_start": OneOrMany,
    "guarantee": OneOrMany, "horizon": float | None, "improvement": Tables | None,
    "increasing": OneOrMany, "input_decimal": str | None, "k1": OneOrMany, "k2": OneOrMany,
    "k_from": Tables | None, "kind": OneOrMany, "lapse": ByYears, "last_liquid": float | None,
    "parabola_age": int | None, "parabola_column": str | None, "percentile": OneOrMany,
    "pivot": float | None, "policies": OneOrMany, "preliminary_term": OneOrMany,
    "premium": OneOrMany, "premium_frequency": OneOrMany, "premium_term": OneOrMany,
    "return_premiums": OneOrMany, "reversion": OneOrMany, "sex": OneOrMany, "spread": OneOrMany,
    "standard": Tables | None, "start_age": OneOrMany, "status": OneOrMany, "strict": bool | None,
    "surrender_value": ByYears, "table_before_start": Tables | None, "term": OneOrMany,
    "timing": OneOrMany, "ultimate_rate": float | None, "valuation_date": Dates, "via": str | None,
}, total=False)

ValueOnCurveKeywords = TypedDict("ValueOnCurveKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "amount": ByYears, "base_year": int | None, "birth_date": Dates,
    "birth_year": OneOrMany, "complete": OneOrMany, "compounding": float | str | None,
    "convergence": float | None, "count": OneOrMany, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "death_before_start": OneOrMany, "decreasing": OneOrMany,
    "defer": OneOrMany, "end_age": OneOrMany, "expense": ByYears, "extrapolate": str | None,
    "fractional": str | None, "frequency": OneOrMany, "growth": OneOrMany,
    "growth_before_start": OneOrMany, "guarantee": OneOrMany, "improvement": Tables | None,
    "increasing": OneOrMany, "input_decimal": str | None, "kind": OneOrMany, "lapse": ByYears,
    "last_liquid": float | None, "percentile": OneOrMany, "policies": OneOrMany,
    "preliminary_term": OneOrMany, "premium": OneOrMany, "premium_frequency": OneOrMany,
    "premium_term": OneOrMany, "return_premiums": OneOrMany, "reversion": OneOrMany,
    "sex": OneOrMany, "spread": OneOrMany, "start_age": OneOrMany, "status": OneOrMany,
    "strict": bool | None, "surrender_value": ByYears, "table_before_start": Tables | None,
    "term": OneOrMany, "timing": OneOrMany, "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

VarianceKeywords = TypedDict("VarianceKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "base_year": int | None, "birth_date": Dates,
    "birth_year": OneOrMany, "complete": OneOrMany, "compounding": float | str | None,
    "convergence": float | None, "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "death_before_start": OneOrMany, "decreasing": OneOrMany,
    "defer": OneOrMany, "end_age": OneOrMany, "extrapolate": str | None, "fractional": str | None,
    "frequency": OneOrMany, "growth": OneOrMany, "growth_before_start": OneOrMany,
    "guarantee": OneOrMany, "improvement": Tables | None, "increasing": OneOrMany,
    "input_decimal": str | None, "kind": OneOrMany, "last_liquid": float | None,
    "reversion": OneOrMany, "sex": OneOrMany, "spread": OneOrMany, "start_age": OneOrMany,
    "status": OneOrMany, "strict": bool | None, "table_before_start": Tables | None,
    "term": OneOrMany, "timing": OneOrMany, "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

OneContractKeywords = TypedDict("OneContractKeywords", {
    "also": OtherLives | None, "also_age": OneOrMany, "also_birth_date": Dates,
    "also_birth_year": OneOrMany, "also_sex": OneOrMany, "also_table": Tables | None,
    "base_year": int | None, "birth_date": Dates, "birth_year": OneOrMany, "complete": OneOrMany,
    "death_before_start": OneOrMany, "decreasing": OneOrMany, "defer": OneOrMany,
    "end_age": OneOrMany, "fractional": str | None, "frequency": OneOrMany, "growth": OneOrMany,
    "growth_before_start": OneOrMany, "guarantee": OneOrMany, "improvement": Tables | None,
    "increasing": OneOrMany, "reversion": OneOrMany, "sex": OneOrMany, "start_age": OneOrMany,
    "status": OneOrMany, "strict": bool | None, "table_before_start": Tables | None,
    "term": OneOrMany, "timing": OneOrMany, "valuation_date": Dates,
}, total=False)

PaymentsKeywords = TypedDict("PaymentsKeywords", {
    "also": OtherLives | None, "also_age": OneOrMany, "also_birth_date": Dates,
    "also_birth_year": OneOrMany, "also_sex": OneOrMany, "also_table": Tables | None,
    "base_year": int | None, "birth_date": Dates, "birth_year": OneOrMany, "complete": OneOrMany,
    "death_before_start": OneOrMany, "decreasing": OneOrMany, "defer": OneOrMany,
    "end_age": OneOrMany, "expense": ByYears, "fractional": str | None, "frequency": OneOrMany,
    "growth": OneOrMany, "growth_before_start": OneOrMany, "guarantee": OneOrMany,
    "improvement": Tables | None, "increasing": OneOrMany, "kind": OneOrMany, "lapse": ByYears,
    "premium": OneOrMany, "premium_frequency": OneOrMany, "premium_term": OneOrMany,
    "return_premiums": OneOrMany, "reversion": OneOrMany, "sex": OneOrMany, "start_age": OneOrMany,
    "status": OneOrMany, "strict": bool | None, "surrender_value": ByYears,
    "table_before_start": Tables | None, "term": OneOrMany, "timing": OneOrMany,
    "valuation_date": Dates,
}, total=False)

AnnuityRateKeywords = TypedDict("AnnuityRateKeywords", {
    "also": OtherLives | None, "also_age": OneOrMany, "also_birth_date": Dates,
    "also_birth_year": OneOrMany, "also_sex": OneOrMany, "also_table": Tables | None,
    "amount": ByYears, "base_year": int | None, "birth_date": Dates, "birth_year": OneOrMany,
    "complete": OneOrMany, "death_before_start": OneOrMany, "decreasing": OneOrMany,
    "defer": OneOrMany, "end_age": OneOrMany, "expense": ByYears, "fractional": str | None,
    "frequency": OneOrMany, "growth": OneOrMany, "growth_before_start": OneOrMany,
    "guarantee": OneOrMany, "improvement": Tables | None, "increasing": OneOrMany, "lapse": ByYears,
    "reversion": OneOrMany, "sex": OneOrMany, "start_age": OneOrMany, "status": OneOrMany,
    "strict": bool | None, "surrender_value": ByYears, "table_before_start": Tables | None,
    "term": OneOrMany, "timing": OneOrMany, "valuation_date": Dates,
}, total=False)

PremiumRateKeywords = TypedDict("PremiumRateKeywords", {
    "also": OtherLives | None, "also_age": OneOrMany, "also_birth_date": Dates,
    "also_birth_year": OneOrMany, "also_sex": OneOrMany, "also_table": Tables | None,
    "amount": ByYears, "base_year": int | None, "birth_date": Dates, "birth_year": OneOrMany,
    "complete": OneOrMany, "compounding": float | str | None, "death_before_start": OneOrMany,
    "decreasing": OneOrMany, "defer": OneOrMany, "end_age": OneOrMany, "expense": ByYears,
    "fractional": str | None, "frequency": OneOrMany, "growth": OneOrMany,
    "growth_before_start": OneOrMany, "guarantee": OneOrMany, "improvement": Tables | None,
    "increasing": OneOrMany, "kind": OneOrMany, "lapse": ByYears, "premium_frequency": OneOrMany,
    "premium_term": OneOrMany, "return_premiums": OneOrMany, "reversion": OneOrMany,
    "sex": OneOrMany, "start_age": OneOrMany, "status": OneOrMany, "strict": bool | None,
    "surrender_value": ByYears, "table_before_start": Tables | None, "term": OneOrMany,
    "timing": OneOrMany, "valuation_date": Dates,
}, total=False)

SpreadKeywords = TypedDict("SpreadKeywords", {
    "alpha": float | None, "also": OtherLives | None, "also_age": OneOrMany,
    "also_birth_date": Dates, "also_birth_year": OneOrMany, "also_sex": OneOrMany,
    "also_table": Tables | None, "amount": ByYears, "base_year": int | None, "birth_date": Dates,
    "birth_year": OneOrMany, "complete": OneOrMany, "convergence": float | None,
    "curve_column": int | str | None, "curve_compounding": float | str | None, "curve_date": Dates,
    "curve_kind": str | None, "curve_member": int | str | None, "curve_sheet": int | str | None,
    "curve_unit": str | None, "date_order": str | None, "death_before_start": OneOrMany,
    "decreasing": OneOrMany, "defer": OneOrMany, "end_age": OneOrMany, "expense": ByYears,
    "extrapolate": str | None, "fractional": str | None, "frequency": OneOrMany,
    "growth": OneOrMany, "growth_before_start": OneOrMany, "guarantee": OneOrMany,
    "improvement": Tables | None, "increasing": OneOrMany, "input_decimal": str | None,
    "kind": OneOrMany, "lapse": ByYears, "last_liquid": float | None,
    "premium_frequency": OneOrMany, "premium_term": OneOrMany, "return_premiums": OneOrMany,
    "reversion": OneOrMany, "sex": OneOrMany, "start_age": OneOrMany, "status": OneOrMany,
    "strict": bool | None, "surrender_value": ByYears, "table_before_start": Tables | None,
    "term": OneOrMany, "timing": OneOrMany, "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

SurvivalKeywords = TypedDict("SurvivalKeywords", {
    "also": OtherLives | None, "also_age": OneOrMany, "also_birth_date": Dates,
    "also_birth_year": OneOrMany, "also_sex": OneOrMany, "also_table": Tables | None,
    "base_year": int | None, "birth_date": Dates, "birth_year": OneOrMany, "fractional": str | None,
    "improvement": Tables | None, "sex": OneOrMany, "status": OneOrMany, "strict": bool | None,
    "valuation_date": Dates,
}, total=False)

CashflowKeywords = TypedDict("CashflowKeywords", {
    "alpha": float | None, "beta": OneOrMany, "compounding": float | str | None,
    "convergence": float | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "extrapolate": str | None, "first_payment": float | None,
    "horizon": float | None, "input_decimal": str | None, "k1": OneOrMany, "k2": OneOrMany,
    "last_liquid": float | None, "spread": OneOrMany, "ultimate_rate": float | None,
}, total=False)

RiderKeywords = TypedDict("RiderKeywords", {
    "alpha": float | None, "compounding": float | str | None, "convergence": float | None,
    "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "extrapolate": str | None, "input_decimal": str | None,
    "last_liquid": float | None, "spread": OneOrMany, "ultimate_rate": float | None,
    "valuation_date": Dates,
}, total=False)

CurveKeywords = TypedDict("CurveKeywords", {
    "alpha": float | None, "convergence": float | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "extrapolate": str | None, "input_decimal": str | None,
    "last_liquid": float | None, "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

RevaluationKeywords = TypedDict("RevaluationKeywords", {
    "alpha": float | None, "apply_to": Printed | None, "assume": Mapping[str, object] | None,
    "compounding": float | str | None, "convergence": float | None, "curve": GivenCurve | None,
    "curve_column": int | str | None, "curve_compounding": float | str | None, "curve_date": Dates,
    "curve_kind": str | None, "curve_member": int | str | None, "curve_sheet": int | str | None,
    "curve_unit": str | None, "date_order": str | None, "extrapolate": str | None,
    "input_decimal": str | None, "last_liquid": float | None, "other": Mapping[str, Printed] | None,
    "paid": OneOrMany, "service_cost": OneOrMany, "spread": OneOrMany, "strict": bool | None,
    "ultimate_rate": float | None, "valuation_date": Dates, "years": OneOrMany,
}, total=False)

LiabilityKeywords = TypedDict("LiabilityKeywords", {
    "alpha": float | None, "apply_to": Printed | None, "asset_duration": OneOrMany,
    "assume": Mapping[str, object] | None, "compounding": float | str | None,
    "convergence": float | None, "convexity": OneOrMany, "curve": GivenCurve | None,
    "curve_column": int | str | None, "curve_compounding": float | str | None, "curve_date": Dates,
    "curve_kind": str | None, "curve_member": int | str | None, "curve_sheet": int | str | None,
    "curve_unit": str | None, "date_order": str | None, "expected": Printed | None,
    "extrapolate": str | None, "input_decimal": str | None, "last_liquid": float | None,
    "macaulay_convexity": OneOrMany, "modified_duration": OneOrMany,
    "other": Mapping[str, Printed] | None, "paid": OneOrMany, "plan_assets": OneOrMany,
    "service_cost": OneOrMany, "spread": OneOrMany, "strict": bool | None,
    "ultimate_rate": float | None, "valuation_date": Dates, "years": OneOrMany,
}, total=False)

PensionKeywords = TypedDict("PensionKeywords", {
    "alpha": float | None, "base_year": int | None, "birth_date": Dates, "birth_year": OneOrMany,
    "bridge": OneOrMany, "bridge_until": OneOrMany, "cash": OneOrMany,
    "cola_before_start": OneOrMany, "cola_from": OneOrMany, "compounding": float | str | None,
    "convergence": float | None, "curve": GivenCurve | None, "curve_column": int | str | None,
    "curve_compounding": float | str | None, "curve_date": Dates, "curve_kind": str | None,
    "curve_member": int | str | None, "curve_sheet": int | str | None, "curve_unit": str | None,
    "date_order": str | None, "death_before_start": str | None, "extrapolate": str | None,
    "fractional": str | None, "improvement": Tables | None, "input_decimal": str | None,
    "last_liquid": float | None, "life_expectancy": OneOrMany, "lump_sum_tax": OneOrMany,
    "name": OneOrMany, "odds": bool | None, "pop_up": OneOrMany, "refund": OneOrMany,
    "sensitivity": bool | None, "sex": OneOrMany, "spouse_birth_date": Dates,
    "spouse_sex": OneOrMany, "spread": OneOrMany, "strict": bool | None, "tax": OneOrMany,
    "ultimate_rate": float | None, "valuation_date": Dates, "yearly": OneOrMany,
}, total=False)

SchemeKeywords = TypedDict("SchemeKeywords", {
    "alpha": float | None, "convergence": float | None, "curve": GivenCurve | None,
    "curve_column": int | str | None, "curve_compounding": float | str | None, "curve_date": Dates,
    "curve_kind": str | None, "curve_member": int | str | None, "curve_sheet": int | str | None,
    "curve_unit": str | None, "date_order": str | None, "encoding": str | None,
    "extrapolate": str | None, "hidden_rows": str | None, "input_decimal": str | None,
    "input_fractions": str | list[str] | None, "input_sheet": int | str | None,
    "keep": str | list[str] | None, "last_liquid": float | None, "map": str | list[str] | None,
    "pass_through": str | list[str] | None, "skip_bad_rows": bool | None, "strict": bool | None,
    "ultimate_rate": float | None, "valuation_date": Dates,
}, total=False)

OfferKeywords = TypedDict("OfferKeywords", {
    "bridge": OneOrMany, "bridge_until": OneOrMany, "cash": OneOrMany, "cola": OneOrMany,
    "cola_before_start": OneOrMany, "cola_from": OneOrMany, "death_before_start": str | None,
    "guarantee": OneOrMany, "monthly": OneOrMany, "name": OneOrMany, "pop_up": OneOrMany,
    "refund": OneOrMany, "start_age": OneOrMany, "survivor": OneOrMany, "yearly": OneOrMany,
}, total=False)

EstimateKeywords = TypedDict("EstimateKeywords", {
    "age": OneOrMany, "assets": OneOrMany, "beta": OneOrMany, "bounds": str | None,
    "change": Printed | None, "column": int | str | None, "complete": OneOrMany,
    "compounding": float | str | None, "convexity": OneOrMany, "death_before_start": OneOrMany,
    "decreasing": OneOrMany, "defer": OneOrMany, "duration": OneOrMany, "end_age": OneOrMany,
    "factors": Location | None, "first_payment": float | None, "frequency": OneOrMany,
    "growth": OneOrMany, "growth_before_start": OneOrMany, "guarantee": OneOrMany,
    "horizon": float | None, "increasing": OneOrMany, "k1": OneOrMany, "k2": OneOrMany,
    "kind": str | None, "macaulay_convexity": OneOrMany, "modified_duration": OneOrMany,
    "old_rates": OneOrMany, "period": bool | None, "reversion": OneOrMany, "rounding": OneOrMany,
    "sex": OneOrMany, "sheet": int | str | None, "start_age": OneOrMany, "strict": bool | None,
    "table_before_start": Tables | None, "term": OneOrMany, "timing": OneOrMany,
    "where": Mapping[str, object] | None,
}, total=False)
