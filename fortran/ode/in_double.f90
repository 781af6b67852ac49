!> Names double's elimination for quad, whose own source cannot: its _dp becomes _qp.
module prolate_in_double
   use prolate_elimination_dp, only: eliminate_in_double => eliminate_stages
   implicit none
   private
   public :: eliminate_in_double
end module prolate_in_double
